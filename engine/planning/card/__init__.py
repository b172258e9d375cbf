"""One account beside a roster: what it has posted, what to beware of, and what it is worth."""
