"""From timed reactions to the chance that each account reacts to each author."""
