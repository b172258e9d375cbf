"""Choosing lists under constraints."""
