"""Tells advice that comes from new data apart from advice that comes from new settings."""

import hashlib
import json

from webapp.campaigns.models import Campaign, Run
from webapp.campaigns.snapshot import conditions_of, question_of


def settings_mark(run: Run, campaign: Campaign) -> str:
    question = question_of(run)
    if not campaign.horizon:  # Then it follows the data.
        question["horizon"] = None
    content = json.dumps([question, conditions_of(run)], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()
