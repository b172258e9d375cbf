"""The jobs and the periodic task of cards."""

from webapp.cards import cache, screening
from webapp.celery import app
from webapp.jobs.runner import handles

handles("card", despite_failures=True)(cache.work_out)
handles("screen", despite_failures=True)(screening.screen)
app.task(name="tend-cards")(screening.tend)
