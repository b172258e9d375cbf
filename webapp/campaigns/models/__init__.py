"""A campaign is a question, a schedule says when to ask it, and a run is one answer.

A due time at which nothing had changed makes no run. It is counted on the run whose result still
stands, in `Run.skips` and `Run.skipped_at`.
"""

from webapp.campaigns.models.campaigns import IN_HISTORY, USUAL_THRESHOLD, Campaign, Listing
from webapp.campaigns.models.runs import UNATTENDED, Run, Trigger
from webapp.campaigns.models.schedules import Every, Schedule

__all__ = [
    "IN_HISTORY",
    "UNATTENDED",
    "USUAL_THRESHOLD",
    "Campaign",
    "Every",
    "Listing",
    "Run",
    "Schedule",
    "Trigger",
]
