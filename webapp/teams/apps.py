from django.apps import AppConfig
from django.db import connection
from django.db.backends.signals import connection_created


class TeamsConfig(AppConfig):
    name = "webapp.teams"

    def ready(self) -> None:
        if connection.vendor == "postgresql":  # Its driver is slow to import.
            from webapp.nul import replace_nul

            connection_created.connect(replace_nul)
