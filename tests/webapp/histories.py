"""Runs with chosen figures, and long histories, made without the engine."""

from webapp.campaigns.models import Run
from webapp.jobs.models import Job


def copies(run, count=1, state="done", error="", **changes):
    """Later runs that are like this one, but for `changes`."""
    run = Run.objects.get(pk=run.pk)
    values = {f.attname: getattr(run, f.attname) for f in Run._meta.fields if not f.primary_key}
    values |= {} if state == "done" else {"result": None, "summary": {}, "advice": None}
    jobs = Job.objects.bulk_create(
        Job(team_id=run.team_id, kind="run", state=state, error=error) for _ in range(count)
    )
    return Run.objects.bulk_create(Run(**values | changes | {"job_id": job.pk}) for job in jobs)


def reaching(run, reach, margin=0, audience=1000, **changes):
    figures = {"reach": reach, "reach_low": reach - margin, "reach_high": reach + margin}
    held = {"reach": reach, "low": reach - margin, "high": reach + margin}
    figures["roster"] = run.summary["roster"] | {"verdict": "keep", "reach": held}
    if heads := run.summary.get("heads"):  # Its recruits are outside the audience.
        counted = {"others": reach, "low": held["low"], "high": held["high"], "recruits": 0}
        figures["heads"] = heads | counted | {"audience": audience}
    return copies(run, summary=run.summary | figures | {"audience": audience}, **changes)[0]
