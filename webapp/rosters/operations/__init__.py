"""All that pages and the API may do to a roster. Each refuses with `InputError`.

`by` is the email address of whoever acts.
"""

from webapp.rosters.operations.decisions import adopt, adopt_what_if, dismiss, set_preferences
from webapp.rosters.operations.do_not_contact import block, unblock
from webapp.rosters.operations.entries import Edit, change

__all__ = [
    "Edit",
    "adopt",
    "adopt_what_if",
    "block",
    "change",
    "dismiss",
    "set_preferences",
    "unblock",
]
