"""The limit on how long one publisher's failures may hold up a run."""

from collections.abc import Callable
from dataclasses import dataclass

SPARE_SECONDS = 60


@dataclass
class Patience:
    """The time that has been lost on one publisher, in failed attempts and in waits."""

    who: str = "the publisher"
    progress: Callable[[str], object] = lambda _message: None
    lost: float = 0

    def allows(self, timeout: float, wait: float = 0) -> bool:
        """Return whether another attempt may hang, within two timeouts and a minute in all."""
        return self.lost + wait + timeout <= 2 * timeout + SPARE_SECONDS

    def announce(self, error: BaseException | None, attempt: int, wait: float) -> None:
        """Say who is being waited for and why, and count the wait."""
        self.lost += wait
        self.progress(f"Waiting for {self.who}, attempt {attempt} in {wait:.3g} s. {error}")
