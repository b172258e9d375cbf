"""Accounts that sign in, and the teams that own everything."""
