"""Send a run's findings as one message through Apprise, leaving out those already sent.

An address may hold a password. It is read here, never passed to Prefect, and named by its number.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import msgspec

from flows.notices.findings import Finding
from flows.progress import printable, say
from regwacc.figures.wording import counted
from regwacc.settings import settings_path
from warehouse.files import make_folder, write_whole
from warehouse.home import home, now

MOST_IN_TITLE, MOST_IN_FULL = 3, 12
LATE = "This could not be sent"


class Memory(msgspec.Struct):
    """What was last sent on each topic, and what could not be sent. It holds no address."""

    year: int = 0
    sent: dict[str, Finding] = {}
    unsent: dict[str, Finding] = {}


def _recall(year: int) -> Memory:
    """Read the memory. What was sent in an earlier year is forgotten, and so is sent again."""
    try:
        memory = msgspec.json.decode((home() / "pulls" / "notices.json").read_bytes(), type=Memory)
    except (OSError, msgspec.DecodeError):
        return Memory(year)
    return memory if memory.year == year else Memory(year, unsent=memory.unsent)


def send(findings: Sequence[Finding], addresses: Sequence[str], year: int) -> None:
    """Send the findings that are news, with any that an earlier run could not send."""
    memory = _recall(year)
    current = memory.unsent | {finding.topic: finding for finding in findings}
    news = {t: f for t, f in current.items() if f.headline and memory.sent.get(t) != f}
    standing = {t: f for t, f in memory.sent.items() if current.get(t, f) == f}
    if _deliver(list(news.values()), addresses):
        memory = Memory(year, standing | news)
    else:
        memory = Memory(year, standing, {topic: _dated(f) for topic, f in news.items()})
    make_folder(home() / "pulls")
    write_whole(home() / "pulls" / "notices.json", msgspec.json.encode(memory))


def _dated(finding: Finding) -> Finding:
    if finding.details.startswith(LATE):
        return finding
    return finding._replace(details=f"{LATE} on {now():%Y-%m-%d}. As of then:\n{finding.details}")


def message(findings: Sequence[Finding]) -> tuple[str, str]:
    """Return a message's title and body."""
    title = "; ".join(finding.headline for finding in findings[:MOST_IN_TITLE])
    if rest := findings[MOST_IN_TITLE:]:
        title += f"; and {len(rest)} more"
    parts = [f"{finding.headline}.\n{finding.details}" for finding in findings[:MOST_IN_FULL]]
    parts += [f"{finding.headline}." for finding in findings[MOST_IN_FULL:]]
    return printable(f"regwacc: {title}"), printable("\n\n".join([*parts, f"Home: {home()}"]))


def _deliver(findings: Sequence[Finding], addresses: Sequence[str]) -> bool:
    """Return whether any address took the message. A wrong one is named even with none to send."""
    import apprise

    title, body = message(findings)
    has_failed = any(finding.is_failure for finding in findings)
    kind, delivered = apprise.NotifyType.FAILURE if has_failed else apprise.NotifyType.INFO, 0
    for number, address in enumerate(addresses, 1):
        which, receiver = f"{settings_path().name}: notify: address {number}", apprise.Apprise()
        with _without_logs():
            is_valid = receiver.add(address)
            is_sent = is_valid and findings and receiver.notify(body, title, kind, "text")
        if not is_valid:
            say(f"Warning: {which} is not one that Apprise can use.")
        elif is_sent:
            delivered += 1
        elif findings:
            say(f"Warning: {which} did not take the message.")
    if delivered:
        say(f"Sent a message to {counted(delivered, 'address', 'addresses')}.")
    return bool(delivered)


@contextmanager
def _without_logs() -> Iterator[None]:
    """Silence all logging, as Apprise and the libraries below it log parts of an address."""
    before = logging.root.manager.disable
    logging.disable(logging.CRITICAL)
    try:
        yield
    finally:
        logging.disable(before)
