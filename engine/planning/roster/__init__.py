"""The list that an analyst holds: what has been agreed, what it reaches, and how to mend it."""
