"""Seedwise's tables as they are after a given set of migrations, which need not be the latest."""

from collections.abc import Collection

from django.apps import apps
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

Migrations = Collection[tuple[str, str]]
Tables = dict[str, type[Model]]


def applied() -> list[tuple[str, str]]:
    """Seedwise's own. The libraries' tables hold only sessions and failed sign-ins."""
    others = {each.label for each in apps.get_app_configs() if not each.name.startswith("webapp.")}
    return sorted(
        key for key in MigrationRecorder(connection).applied_migrations() if key[0] not in others
    )


def are_known(migrations: Migrations) -> bool:
    return set(migrations) <= set(MigrationLoader(None).graph.nodes)


def tables_after(migrations: Migrations) -> Tables:
    """By label, with the tables of many-to-many fields."""
    own = {app for app, _ in migrations}
    state = MigrationLoader(None).project_state(list(migrations))
    return {
        model._meta.label_lower: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.app_label in own
    }


def start_over(migrations: Migrations) -> None:
    """Drop Seedwise's tables, and make them anew. Not every migration can be run backwards."""
    present = applied()
    tables = tables_after(present).values()
    with connection.schema_editor() as editor:
        for model in tables:
            if not model._meta.auto_created:
                editor.delete_model(model)
        for app, name in present:
            MigrationRecorder(connection).record_unapplied(app, name)
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    # An earlier migration of an app, given as a target, would mean going back to it.
    last = [
        key
        for key in migrations
        if not any(child.key in migrations for child in graph.node_map[key].children)
    ]
    executor.migrate(last)
