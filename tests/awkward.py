"""Text that would be markup, a formula, a header or a template if anything took it for more."""

import csv
import io

TEXT = "=1+1\"'><xss onx=1><b>B</b>&amp;{{7|add:770}}%{x}%s\x01\x1b\u202e\r\nBcc: x"
"""Short enough for every name. `xss` and `b` show as elements wherever it is not escaped."""
SHOWN = "<xss onx=1><b>B</b>&amp;{{7|add:770}}"
ACCOUNTS = [
    TEXT.replace("\r\n", " "),
    "</script></title></textarea><xss>",
    '<a href="javascript:1">link</a>',
    "@SUM(A1)",
    "-2\0+3",
    "W" * 900,
]


def _table(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def network(leader=0):
    """Each account has some fans, and the `leader` by far the most."""
    links = [
        (account, f"<xss>{n}-{fan}")
        for n, account in enumerate(ACCOUNTS)
        for fan in range(90 if n == leader else 20)
    ]
    return _table([("source", "target"), *links])


LABELS = _table([("name", "label", "segment"), *((name, TEXT, TEXT) for name in ACCOUNTS)])
POSTS = _table(
    [
        ("author", "text", TEXT.replace("\r\n", " ")),
        *((name, f"running {TEXT}\0 {'long ' * 2000}", TEXT) for name in ACCOUNTS),
    ]
)
KEYWORDS = "running\n<xss onx=1>\n=1+1\n{{7|add:770}}"
