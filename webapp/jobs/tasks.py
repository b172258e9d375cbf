"""Where Celery meets the jobs. Only workers import the `tasks` modules, and so the engine."""

from celery import signals
from django.db.backends.signals import connection_created

from webapp.celery import app
from webapp.jobs import runner, sweeper, worker
from webapp.teams import outbox


def work() -> None:
    runner.perform_next(worker.name())


app.task(name="work")(work)
app.task(name="sweep")(sweeper.sweep)
app.task(name="send-mail")(outbox.deliver)

app.steps["consumer"].add(worker.Minder)
signals.worker_init.connect(worker.take_name)
signals.worker_shutting_down.connect(worker.begin_stopping)
signals.worker_shutdown.connect(worker.hand_back)
connection_created.connect(worker.limit_idle_transactions)
