"""Each campaign's roster starts as the list that its advice last said to hold."""

from itertools import pairwise
from typing import Any

from django.db import migrations


def fill_rosters(apps: Any, schema_editor: Any) -> None:
    runs = apps.get_model("campaigns", "Run").objects
    entry = apps.get_model("rosters", "Entry")
    for campaign in apps.get_model("campaigns", "Campaign").objects.order_by("pk"):
        results = runs.filter(campaign=campaign, job__state="done", scored=None, repeat_of=None)
        if not (held := results.order_by("-pk").first()):
            continue
        if held.advice and held.advice["verdict"] == "keep":
            held = runs.get(pk=held.advice["previous_run"])
        labels = held.result.get("labels") or {}
        costs = pairwise([0, *(point.get("cost") for point in held.result["curve"])])
        entry.objects.bulk_create(
            (
                entry(
                    campaign=campaign,
                    account=account,
                    label=labels.get(account, ""),
                    position=position,
                    listed_fee=None if after is None else round(after - before, 6),
                    changed_at=held.created_at,
                )
                for position, (account, (before, after)) in enumerate(
                    zip(held.result["seeds"], costs, strict=True), start=1
                )
            ),
            batch_size=500,
        )
        # A revision that nobody has asked about gets its figures from the next upkeep.
        apps.get_model("rosters", "Roster").objects.create(
            campaign=campaign, team_id=campaign.team_id, filled=True, revision=1
        )


class Migration(migrations.Migration):
    dependencies = [("rosters", "0001_initial")]

    operations = [migrations.RunPython(fill_rosters, migrations.RunPython.noop)]
