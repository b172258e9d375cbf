"""Management commands, and the process tree that `start` runs."""
