"""The words that analysts write for how an account stands."""

from engine.readers.tables.layout import title

_WORDS = {
    "suggested": (
        "suggested, proposed, recommended, shortlist, shortlisted, candidate, prospect, new, "
        "to contact, not contacted, not yet contacted, not contacted yet, not started, to do"
    ),
    "contacted": (
        "contacted, emailed, mailed, messaged, DMed, DM'd, DM sent, email sent, called, invited, "
        "approached, pitched, reached out, followed up, offer sent, contract sent, in talks, "
        "negotiating, in negotiation, awaiting reply, no reply, no reply yet, no response, replied"
    ),
    "signed": "signed, booked, confirmed, contracted, contract signed, hired, agreed, paid",
    "declined": (
        "declined, said no, not interested, unavailable, not available, dropped out, pulled out, "
        "withdrew, opted out, refused"
    ),
    "ruled_out": (
        "ruled out, rule out, rejected, excluded, exclude, vetoed, disqualified, unsuitable, "
        "not suitable, not a fit, bad fit, do not contact, blacklisted, blocked"
    ),
}
_STATUSES = {title(word): status for status, words in _WORDS.items() for word in words.split(",")}
# Each of these may be the client's word or the account's.
_AMBIGUOUS = {
    title(word): meanings
    for meanings, words in {
        "Suggested or Signed": "yes, y, ok, approved, accepted, selected, in, active",
        "Suggested or Contacted": "pending, open, waiting, maybe, tbc, tbd, on hold, in progress",
        "Contacted or Signed": "done, complete, completed, interested",
        "Declined or Ruled out": "no, n, out, pass, passed, dropped, cancelled, canceled, removed",
        "Signed or Declined": "closed",
    }.items()
    for word in words.split(",")
}
CHOICES = "Suggested, Contacted, Signed, Declined or Ruled out"


def status_of(cell: str) -> str | None:
    """Case and punctuation do not matter, except that "Signed?" is not signed."""
    return None if "?" in cell else _STATUSES.get(title(cell))


def why_no_status(cell: str) -> str:
    """Ends a sentence that has quoted the cell."""
    meanings = _AMBIGUOUS.get(title(cell))
    why = f"could mean {meanings}" if meanings else "is not a status that Seedwise knows"
    return f"which {why}. Write {CHOICES}, or leave the cell empty."
