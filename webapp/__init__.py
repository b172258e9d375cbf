"""The Seedwise web application: one Django app per noun."""

__version__ = "1.0.0"
"""The release."""
