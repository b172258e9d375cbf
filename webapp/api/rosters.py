"""Rosters, their advice and the do-not-contact list."""

from ninja import Router

router = Router()
