"""Links that show one campaign's roster to someone who has no account."""
