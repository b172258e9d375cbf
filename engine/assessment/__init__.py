"""Judging a list that is already final."""
