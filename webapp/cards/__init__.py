"""The account card: who an account is, what it says, and what it is worth to a campaign."""
