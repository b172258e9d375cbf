"""What a campaign may ask: its settings, terms, rules and horizons."""

from engine.forecast.history import NO_TIMES, History
from engine.forecast.horizon import UNITS, Horizon
from engine.network.probabilities import Rule
from engine.planning.filters import (
    FILTER_TESTS,
    LONGEST_FILTER_TEXT,
    MOST_FILTERS,
    Filter,
    filtered,
)
from engine.planning.request import (
    ALGORITHMS,
    CAMPAIGN_SETTINGS,
    EFFORTS,
    MODELS,
    SETTINGS,
    Request,
    settings_for,
)
from engine.planning.setting import Role, Setting
from engine.planning.terms import LISTS, Terms, find_listed
from engine.readers.typed_numbers import as_typed, typed_number, typed_whole, why_doubtful

__all__ = [
    "ALGORITHMS",
    "CAMPAIGN_SETTINGS",
    "EFFORTS",
    "FILTER_TESTS",
    "LISTS",
    "LONGEST_FILTER_TEXT",
    "MODELS",
    "MOST_FILTERS",
    "NO_TIMES",
    "SETTINGS",
    "UNITS",
    "Filter",
    "History",
    "Horizon",
    "Request",
    "Role",
    "Rule",
    "Setting",
    "Terms",
    "as_typed",
    "filtered",
    "find_listed",
    "settings_for",
    "typed_number",
    "typed_whole",
    "why_doubtful",
]
