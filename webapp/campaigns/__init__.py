"""What an analyst asks for, and each run of it."""
