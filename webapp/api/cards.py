"""Account cards."""

from ninja import Router

router = Router()
