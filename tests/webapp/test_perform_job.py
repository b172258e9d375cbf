from datetime import timedelta

import pytest
from django.utils import timezone
from kombu.exceptions import OperationalError

from engine.errors import Cancelled, InputError
from webapp.celery import app
from webapp.jobs import sweeper
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import Job, State
from webapp.jobs.operations import cancel, enqueue
from webapp.jobs.runner import handles, perform

# Messages leave on commit, so these tests really commit.
pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def done():
    """The attempts that wrote a result."""
    attempts = []

    @handles("trial")
    def trial(attempt):
        with attempt.finishing():
            attempts.append(attempt.job.attempt)

    return attempts


@pytest.fixture
def job(owner, done):
    return enqueue(owner.team, "trial", "A trial")


def now(job):
    return Job.objects.get(pk=job.pk)


def fall_silent(job):
    long_ago = timezone.now() - sweeper.PATIENCE - timedelta(seconds=1)
    Job.objects.filter(pk=job.pk).update(heartbeat_at=long_ago, sent_at=long_ago)


def test_a_message_delivered_twice_runs_once(job, done):
    perform(job.pk)
    perform(job.pk)

    assert done == [1]
    assert now(job).done


def test_progress_is_written_sparingly(job, monkeypatch):
    monkeypatch.setattr("webapp.jobs.attempt.REPORT_SECONDS", 3600)
    attempt = Attempt.claim(job.pk)
    attempt.progress("Sampling", 0.25)
    attempt.progress("Sampling", 0.5)

    assert (now(job).stage, now(job).percent) == ("Sampling", 25)


def test_cancelling_stops_the_work_at_its_next_report(job):
    attempt = Attempt.claim(job.pk)
    cancel(job)

    with pytest.raises(Cancelled):
        attempt.progress("Sampling", 0.5)


def test_a_superseded_attempt_can_write_nothing(job, done):
    paused = Attempt.claim(job.pk)
    fall_silent(job)
    sweeper.sweep()
    successor = Attempt.claim(job.pk)

    with pytest.raises(Cancelled), paused.finishing():
        done.append("stale")
    paused.fail("stale")

    assert (done, now(job).state, successor.job.attempt) == ([], State.RUNNING, 2)


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (InputError("Line 4 is wrong."), "Line 4 is wrong."),
        (MemoryError(), "out of memory"),
        (KeyError("private detail"), "error of its own"),
    ],
)
def test_a_failure_is_explained_and_its_writes_are_undone(job, error, message):
    @handles("trial")
    def trial(attempt):
        with attempt.finishing():
            Job.objects.update(title="Half written")
            raise error

    perform(job.pk)

    assert (now(job).state, now(job).title) == (State.FAILED, "A trial")
    assert message in now(job).error


def test_a_follower_waits_and_is_woken(job, sent):
    follower = enqueue(job.team, "trial", "The next", after=[job])
    perform(follower.pk)
    assert now(follower).state == State.QUEUED

    sent.clear()
    perform(job.pk)
    assert sent == [follower.pk]


def test_a_follower_fails_with_the_job_it_waits_for(job, done):
    follower = enqueue(job.team, "trial", "The next", after=[job])
    cancel(job)
    perform(follower.pk)

    assert now(follower).error == "A trial did not finish. It was cancelled."
    assert not done


def test_the_sweeper_leaves_live_work_alone(job, sent):
    sweeper.sweep()
    Attempt.claim(job.pk)
    sweeper.sweep()

    assert (sent, now(job).state) == ([job.pk], State.RUNNING)


def test_the_sweeper_sends_a_lost_message_again(job, sent):
    fall_silent(job)
    sweeper.sweep()

    assert sent == [job.pk, job.pk]


def test_a_job_made_while_the_broker_is_away_is_sent_later(owner, sent, monkeypatch):
    def refuse(*args, **options):
        raise OperationalError

    with monkeypatch.context() as away:
        away.setattr(app, "send_task", refuse)
        job = enqueue(owner.team, "trial", "A trial")
    sweeper.sweep()

    assert sent == [job.pk]


def test_a_job_that_keeps_killing_its_worker_is_given_up(job):
    for _ in range(sweeper.MOST_LOSSES):
        assert Attempt.claim(job.pk)
        fall_silent(job)
        sweeper.sweep()

    assert now(job).state == State.FAILED


def test_stopping_on_purpose_does_not_count_against_a_job(job):
    Attempt.claim(job.pk)
    sweeper.release_running()

    assert (now(job).state, now(job).losses) == (State.QUEUED, 0)
