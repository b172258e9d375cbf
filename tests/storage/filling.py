"""Fills the data folder's disk at chosen moments, and reports what a user sees."""

import os
import shutil
import tempfile
from contextlib import contextmanager, suppress
from threading import Thread

import waitress
from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection

from tests.services import Api, session, wait_for
from tests.webapp.member import STARS, Member, work
from webapp.api.models import Usage
from webapp.campaigns import tasks
from webapp.campaigns.models import Run
from webapp.datasets.models import Upload
from webapp.jobs import sweeper
from webapp.jobs.models import Job
from webapp.teams.models import ApiToken
from webapp.teams.tokens import create_token
from webapp.wsgi import application

FILLER = settings.DATA_FOLDER / "filler"


def links(count):
    return "source,target\n" + "".join(f"ana,account{n:07}\n" for n in range(count))


def fill(leaving):
    with FILLER.open("ab") as file:
        room = shutil.disk_usage(FILLER).free - leaving
        os.posix_fallocate(file.fileno(), file.tell(), room)


@contextmanager
def full(server, leaving):
    # The server frees a request's buffer only after it has answered, which would make room again.
    wait_for(lambda: not server.task_dispatcher.active_count)
    fill(leaving)
    yield
    FILLER.unlink()


def try_everything():
    (scratch := settings.DATA_FOLDER / "scratch").mkdir()
    tempfile.tempdir = str(scratch)
    call_command("migrate", verbosity=0, skip_checks=True)
    server = waitress.create_server(application, host="127.0.0.1", port=0)
    Thread(target=server.run, daemon=True).start()
    owner = Member("owner@example.com")
    api = Api(f"http://127.0.0.1:{server.effective_port}", create_token(owner.membership, "tests"))

    def left():
        places = (*settings.MEDIA_ROOT.rglob("*"), *scratch.rglob("*"))
        return [path.name for path in places if path.is_file()]

    seen = {"uploads": {}}
    # A row is 19 bytes. Django keeps up to 2.5 MB in memory, and waitress up to 0.5 MB.
    for place, rows, leaving in (
        ("the server's buffer", 150_000, 1_500_000),
        ("Django's copy", 150_000, 4_500_000),
        ("the storage", 60_000, 1_900_000),
    ):
        with full(server, leaving):
            seen["uploads"][place] = _upload_each_way(api, owner, links(rows))
    seen["left by uploads"] = left() + [upload.name for upload in Upload.objects.all()]

    large = api.upload(links(60_000))
    with full(server, leaving=600_000):
        work()
    seen["import"], seen["left by import"] = _last_job(), left()
    network = api.upload(STARS)
    work()
    with _full_at_the_end(leaving=100_000):
        api.run(network)
        work()
    seen["tight run"] = _last_job()
    seen |= _save_result(api, network)
    seen["reads"] = _read_when_full(server, api)

    again = api.send("POST", f"datasets/{large}/versions", files={"file": ("a", links(60_000))})
    work()
    imported = _last_job()
    api.run(large)
    work()
    with connection.cursor() as cursor:
        (soundness,) = cursor.execute("PRAGMA integrity_check").fetchone()
    states = [imported["state"], _last_job()["state"]]
    seen["afterwards"] = {"upload": again.status_code, "states": states, "database": soundness}
    return seen


def _read_when_full(server, api):
    ApiToken.objects.update(last_used_at=None)
    settings.API_REQUESTS_A_MINUTE, most = 2, settings.API_REQUESTS_A_MINUTE
    Usage.objects.all().delete()
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    with full(server, leaving=0), session() as browser:
        statuses = [api.send("GET", "runs").status_code for _ in range(5)]
        disk = browser.get(f"{api.address}/healthz").json()["disk"]
    settings.API_REQUESTS_A_MINUTE = most
    return {"first": statuses[:2], "limited": 429 in statuses, "disk": disk}


def _upload_each_way(api, owner, content):
    form = {"files": {"file": ("links.csv", content)}}
    answers = [api.send("POST", "datasets", data={"kind": "network"}, **form)]
    with session() as browser:
        browser.cookies.update({name: cookie.value for name, cookie in owner.cookies.items()})
        browser.get(page := f"{api.address}/datasets/new/network/")
        token = {"csrfmiddlewaretoken": browser.cookies[settings.CSRF_COOKIE_NAME]}
        answers += [
            browser.post(page, token, headers=headers, **form)
            for headers in ({}, {"HX-Request": "true"})
        ]
    return [
        {"status": each.status_code, "type": each.headers["Content-Type"], "text": each.text}
        for each in answers
    ]


@contextmanager
def _full_at_the_end(leaving):
    """The disk fills just before a run saves its result, which is made to take 200 kB."""
    advise = tasks.advice_for

    def fill_and_advise(*arguments):
        with connection.cursor() as cursor:  # or the journal would have room of its own to reuse
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        fill(leaving)
        return {"padding": "x" * 200_000}

    tasks.advice_for = fill_and_advise
    yield
    tasks.advice_for = advise
    FILLER.unlink()


def _save_result(api, network):
    run = api.run(network)
    # There is no room even to say that it failed. Celery logs that, and the sweeper takes over.
    with _full_at_the_end(leaving=0), suppress(DatabaseError):
        work()
    half = Run.objects.exclude(result=None).exists()
    sweeper.forget_workers()
    sweeper.sweep()
    work()
    return {"half a result": half, "run": _last_job(), "reach": api("GET", f"runs/{run}")["reach"]}


def _last_job():
    return Job.objects.values("state", "error", "attempt").latest("pk")
