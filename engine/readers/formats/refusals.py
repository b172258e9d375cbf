"""Exports that make no network, each with the reason to give."""

import re

from engine.utils.errors import InputError

_MEND = "Use an export of public posts or comments, or a table of who reacts to whom."
_CHAT = (
    "It is a private conversation, in which everybody writes to everybody, so it does not show "
    "who influences whom."
)
_OWN_LIST = (
    "It links everybody to one account and nobody to each other, so it does not show how a "
    "message would travel."
)
_CLOCK = r"\d{1,4}[./-]\d\d?[./-]\d{1,4},? \d\d?[:.]\d\d(?:[:.]\d\d)?(?:\W{1,3}[APap]\.? ?[Mm]\.?)?"

# What it is, why it is refused, how its text starts, and the name of a file in its zip archive.
_REFUSED = (
    (
        "a WhatsApp chat",
        _CHAT,
        rf"\W{{0,3}}(?:\[{_CLOCK}\] [^:\n]+: |{_CLOCK} - \S)",
        r"_chat\.txt|WhatsApp.*\.txt",
    ),
    (
        "a Messenger or Instagram chat",
        _CHAT,
        r'(?s)\s*\{.{0,200}"participants"\s*:.*"(?:sender_name|senderName)"',
        r".*messages/inbox/.*",
    ),
    ("the direct messages of an X archive", _CHAT, r"\s*window\.YTD\.direct_message", ""),
    ("one person's list of followers on X", _OWN_LIST, r"\s*window\.YTD\.follow(?:er|ing)\.", ""),
    (
        "one person's list of followers or friends on Instagram or Facebook",
        _OWN_LIST,
        r'\s*\{\s*"(?:relationships_\w+|(?:friends|followers|following)_v\d)"'
        r'|(?s:\s*\[\s*\{.{0,200}"string_list_data")',
        r".*followers_and_following/.*",
    ),
)


def refuse_by_start(start: bytes) -> None:
    text = start.decode(errors="replace")
    for what, why, pattern, _ in _REFUSED:
        if re.match(pattern, text):
            raise InputError(f"This is {what}. {why} {_MEND}")


def refuse_by_members(names: list[str]) -> None:
    for what, why, _, pattern in _REFUSED:
        if pattern and any(re.fullmatch(pattern, name) for name in names):
            raise InputError(f"This archive holds {what}. {why} {_MEND}")
