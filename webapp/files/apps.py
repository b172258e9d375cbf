from celery.signals import task_postrun
from django.apps import AppConfig
from django.core.signals import request_finished

from webapp.files import cache


class FilesConfig(AppConfig):
    name = "webapp.files"

    def ready(self) -> None:
        request_finished.connect(cache.release)
        task_postrun.connect(cache.release)
