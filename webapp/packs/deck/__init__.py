"""A pack as a PowerPoint deck, whose charts and tables can be edited."""

from webapp.packs.deck.slides import as_pptx

__all__ = ["as_pptx"]
