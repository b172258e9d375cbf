"""The Seedwise web application: one Django app per noun."""
