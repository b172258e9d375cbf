"""The jobs and the periodic tasks of datasets."""

from engine.facade.basics import Cancelled, InputError
from webapp.celery import app
from webapp.datasets import importing, upgrading, upkeep
from webapp.datasets.inbox import ingest, scan
from webapp.datasets.models import Version
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import ACTIVE, State
from webapp.jobs.operations import send
from webapp.jobs.runner import handles

app.task(name="clean-up")(upkeep.clean_up)
handles("take")(ingest.ingest)
handles("upgrade")(upgrading.upgrade)


def watch_pushed_data() -> None:
    scan.scan()
    upkeep.tell_of_failures()
    upgrading.start_upgrades()


app.task(name="watch-data")(watch_pushed_data)


@handles("import")
def import_version(attempt: Attempt) -> None:
    version = Version.objects.select_related("dataset").filter(job=attempt.job).first()
    if version is None:  # Its dataset was deleted.
        raise Cancelled
    try:
        importing.import_version(version, attempt)
    except InputError as error:
        attempt.fail(str(error))
    # After a crash or a cancellation, the sweeper and the periodic tasks see to both of these.
    following = version.dataset.versions.filter(job__state__in=ACTIVE).order_by("number").first()
    if following and following.job.state == State.QUEUED:
        send(following.job_id)
    upkeep.tell_of_failures()
