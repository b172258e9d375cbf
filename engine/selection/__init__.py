"""Choosing seeds from pools of RR sets."""
