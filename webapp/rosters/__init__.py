"""The list that an analyst holds for a campaign, and the advice on it."""
