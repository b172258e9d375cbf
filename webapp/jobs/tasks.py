"""Where Celery meets the jobs. Only workers import the `tasks` modules, and so the engine."""

from typing import Any

from celery import bootsteps

from webapp.celery import JOBS_QUEUE, app
from webapp.jobs import health, runner, sweeper

app.task(name="perform")(runner.perform)
app.task(name="sweep")(sweeper.sweep)


class Presence(bootsteps.StartStopStep):
    """Announces a worker from its main process, which stays free while its children work."""

    requires = ["celery.worker.consumer.tasks:Tasks"]
    timer: Any = None

    def start(self, consumer: Any) -> None:
        if JOBS_QUEUE in app.amqp.queues.consume_from:
            health.announce_worker()
            self.timer = consumer.timer.call_repeatedly(
                health.ANNOUNCE_SECONDS, health.announce_worker
            )
        else:
            # Work that a restart interrupted need not wait for beat's first tick.
            app.send_task("sweep")

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()


app.steps["consumer"].add(Presence)
