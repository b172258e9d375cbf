import threading
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.db.models.functions import Now
from redis import RedisError

from engine.planning.plan import plan
from engine.utils.errors import Cancelled, InputError
from engine.utils.memory import parse_size
from tests.webapp.member import perform
from webapp.campaigns.snapshot import settings_of
from webapp.jobs import broker, fair_queue, sweeper
from webapp.jobs.attempt import Attempt
from webapp.jobs.models import Job, State
from webapp.jobs.operations import cancel, enqueue
from webapp.jobs.runner import MOST_OUTAGES, handles, perform_next

# Workers are woken on commit, so these tests really commit.
pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.postgres]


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


@pytest.fixture
def calls(monkeypatch):
    """An item for each time that a worker was woken."""
    calls = []
    monkeypatch.setattr(broker, "wake_worker", lambda: calls.append(1))
    return calls


def fall_silent(job):
    long_ago = Now() - timedelta(hours=1)
    Job.objects.filter(pk=job.pk).update(heartbeat_at=long_ago, missed_at=long_ago)


def take(worker=None):
    return Attempt.claim(fair_queue.next_job(worker), worker)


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


def test_a_follower_waits_and_is_woken(job, calls):
    follower = enqueue(job.team, "trial", "The next", after=[job])
    perform(follower.pk)
    assert now(follower).state == State.QUEUED

    assert list(fair_queue.ready()) == [job]

    calls.clear()
    perform(job.pk)
    assert (list(fair_queue.ready()), calls) == ([follower], [1])


def test_a_follower_fails_with_the_job_it_waits_for(job, done):
    follower = enqueue(job.team, "trial", "The next", after=[job])
    cancel(job)
    perform(follower.pk)

    assert now(follower).error == "A trial did not finish. It was cancelled."
    assert not done


def test_the_sweeper_leaves_live_work_alone(job, calls):
    Attempt.claim(job.pk)
    sweeper.sweep()

    assert (calls, now(job).state, now(job).missed_at) == ([], State.RUNNING, None)


def test_after_an_outage_a_worker_gets_time_to_show_that_it_lives(job):
    attempt = Attempt.claim(job.pk)
    Job.objects.update(heartbeat_at=Now() - timedelta(hours=1))
    sweeper.sweep()
    sweeper.sweep()
    assert now(job).missed_at

    attempt.confirm()
    assert (now(job).state, now(job).missed_at) == (State.RUNNING, None)


def test_a_long_queue_costs_a_sweep_one_call_and_no_more_queries(
    job, calls, django_assert_max_num_queries
):
    Job.objects.bulk_create(Job(team=job.team, kind="trial") for _ in range(500))
    with django_assert_max_num_queries(9):
        sweeper.sweep()

    assert (calls, fair_queue.ready().count()) == ([1], 501)


def test_the_team_with_least_running_goes_first_and_then_the_longest_unserved(owner, outsider):
    ours = [enqueue(owner.team, "trial", "Ours") for _ in range(4)]
    theirs = [enqueue(outsider.team, "trial", "Theirs") for _ in range(3)]
    assert [take().job, take().job] == [ours[0], theirs[0]]
    cancel(theirs[0])
    assert take().job == theirs[1]  # though it was served last

    Job.objects.filter(team=owner.team).update(started_at=Now() + timedelta(seconds=1))
    assert take().job == theirs[2]


def test_jobs_that_have_lost_a_worker_never_share_one(job):
    other, fresh = (enqueue(job.team, "trial", "A trial") for _ in range(2))
    Job.objects.exclude(pk=fresh.pk).update(losses=1)

    assert take("one").job == job
    assert Attempt.claim(other.pk, "one") is None
    assert [take("one").job, take("two").job] == [fresh, other]


def test_a_job_that_the_database_breaks_off_begins_again_but_not_for_ever(job):
    @handles("trial")
    def trial(attempt):
        raise OperationalError("server closed the connection unexpectedly")

    for _ in range(MOST_OUTAGES - 1):
        perform_next()
    assert (now(job).state, now(job).losses) == (State.QUEUED, 0)

    perform_next()
    assert "The database broke off" in now(job).error


def test_a_statement_that_the_database_refuses_is_no_outage(job):
    @handles("trial")
    def trial(attempt):
        connection.cursor().execute("SELECT * FROM no_such_table")

    perform_next()

    assert "error of its own" in now(job).error


def test_a_hung_broker_holds_up_nobody_and_calls_do_not_pile_up(owner, settings, monkeypatch):
    before, released, answered = set(threading.enumerate()), threading.Event(), []

    def hang():
        answered.append(released.wait(60))
        raise RedisError

    monkeypatch.setattr(broker, "connect", hang)
    settings.REDIS_URL = "never used"
    for _ in range(20):
        enqueue(owner.team, "trial", "A trial")
    released.set()
    for thread in set(threading.enumerate()) - before:
        thread.join()

    assert answered in ([True], [True, True])


def test_the_memory_budget_is_the_worker_s_and_no_setting_of_the_run(owner, settings, monkeypatch):
    budgets = []

    def noting(network, request, *rest):
        budgets.append(parse_size(request.memory))
        return plan(network, request, *rest)

    monkeypatch.setattr("webapp.campaigns.tasks.plan", noting)
    settings.RUN_MEMORY = 2**31
    run = owner.run(owner.upload(), prove="0.0")

    assert (run.job.state, budgets) == (State.DONE, [pytest.approx(2**31, abs=1)])
    assert "memory" not in settings_of(run)["request"]


def test_a_run_refused_for_its_memory_budget_names_the_setting(owner, settings):
    settings.RUN_MEMORY = 10**6
    page = owner.read(owner.run(owner.upload()))

    assert "its budget is 1 MB" in page
    assert "SEEDWISE_RUN_MEMORY" in page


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
