"""An account's card: finding the account, its posts and warnings, and what it is worth."""

from engine.planning.card.evidence import Material, evidence_of, outlines_of
from engine.planning.card.profiles import host_of, profile_in_columns
from engine.planning.card.search import search
from engine.planning.card.shapes import Evidence, Named, Posts, Profile, Standing, Worth
from engine.planning.card.standing import standing_of

__all__ = [
    "Evidence",
    "Material",
    "Named",
    "Posts",
    "Profile",
    "Standing",
    "Worth",
    "evidence_of",
    "host_of",
    "outlines_of",
    "profile_in_columns",
    "search",
    "standing_of",
]
