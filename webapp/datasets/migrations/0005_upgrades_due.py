from typing import Any

from django.db import migrations
from django.utils import timezone


def mark_as_due(apps: Any, schema_editor: Any) -> None:
    versions = apps.get_model("datasets", "Version").objects
    versions.filter(kept=True).exclude(dataset__kind="weights").update(upgrade_due=timezone.now())


class Migration(migrations.Migration):
    dependencies = [("datasets", "0004_tables")]

    operations = [migrations.RunPython(mark_as_due, migrations.RunPython.noop)]
