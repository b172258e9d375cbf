"""The Seedwise engine."""
