"""Detect HTML pages, which a failing site often returns with status 200 in place of data."""

import re

HTML = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*<(!doctype html|html|head|body)", re.I | re.S
)


def is_html(body: bytes) -> bool:
    return bool(HTML.match(body[:2000].decode("utf-8-sig", "ignore").replace("\0", "")))
