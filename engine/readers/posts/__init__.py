"""Exports of posts, and the network that their reactions make."""
