"""Backups: all rows and files as one archive, which any later release can restore."""
