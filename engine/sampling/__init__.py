"""Reverse-reachable (RR) sets: the accounts that would have reached one random account."""
