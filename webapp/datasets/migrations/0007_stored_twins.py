from datetime import timedelta
from typing import Any

from django.db import migrations

_MOMENT = timedelta(seconds=5)


def link_twins(apps: Any, schema_editor: Any) -> None:
    """A twin was made just after its network, from the same files. Those may have been pruned."""
    firsts = apps.get_model("datasets", "Version").objects.filter(number=1, origin="browser")
    networks = firsts.filter(dataset__kind="network", dataset__made_from=None)
    for posts in firsts.filter(dataset__kind="posts").select_related("dataset"):
        just_before = (posts.created_at - _MOMENT, posts.created_at)
        near = networks.filter(dataset__team=posts.dataset.team_id, created_at__range=just_before)
        for network in near.order_by("-pk"):
            if network.kept and posts.kept:
                is_twin = network.uploads.filter(pk__in=posts.uploads.all()).exists()
            else:
                is_twin = network.file_names == posts.file_names
            if is_twin:
                posts.dataset.twin_of_id = network.dataset_id
                posts.dataset.save(update_fields=["twin_of"])
                break


class Migration(migrations.Migration):
    dependencies = [("datasets", "0006_restoring_and_twins")]

    operations = [migrations.RunPython(link_twins, migrations.RunPython.noop)]
