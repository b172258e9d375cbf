"""All that pages, the API and the tick may do to a campaign. Each refuses with `InputError`."""

from webapp.campaigns.operations.campaigns import (
    archive,
    as_tried,
    copy_of,
    delete_campaign,
    restore,
    save_and_run,
    save_campaign,
    save_details,
    try_settings,
)
from webapp.campaigns.operations.runs import repeat_run, score_list, start_run
from webapp.campaigns.operations.schedules import pause, remove_schedule, resume, set_schedule

__all__ = [
    "archive",
    "as_tried",
    "copy_of",
    "delete_campaign",
    "pause",
    "remove_schedule",
    "repeat_run",
    "restore",
    "resume",
    "save_and_run",
    "save_campaign",
    "save_details",
    "score_list",
    "set_schedule",
    "start_run",
    "try_settings",
]
