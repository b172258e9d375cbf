from calendar import day_name
from typing import Any

from django import forms
from django.contrib.humanize.templatetags.humanize import ordinal

from webapp.campaigns.models import Campaign, Every, Schedule
from webapp.campaigns.recurrence import zone_names

_NEEDS: dict[str, tuple[str, ...]] = {
    Every.HOURLY: ("minute", "time_zone"),
    Every.DAILY: ("time", "time_zone"),
    Every.WEEKLY: ("weekday", "time", "time_zone"),
    Every.MONTHLY: ("day", "time", "time_zone"),
}


class ScheduleForm(forms.Form):
    every = forms.ChoiceField(
        label="Run this campaign", choices=Every.choices, widget=forms.RadioSelect
    )
    weekday = forms.TypedChoiceField(
        label="Day of the week", choices=list(enumerate(day_name)), coerce=int
    )
    day = forms.TypedChoiceField(
        label="Day of the month",
        help_text="A month that is too short takes its last day.",
        choices=[*((day, ordinal(day)) for day in range(1, 31)), (31, "The last")],
        coerce=int,
    )
    minute = forms.IntegerField(label="Minutes past the hour", min_value=0, max_value=59)
    time = forms.TimeField(label="Time of day", widget=forms.TimeInput({"type": "time"}, "%H:%M"))
    time_zone = forms.ChoiceField(help_text="The schedule follows this zone's clock changes.")

    def __init__(self, data: Any, campaign: Campaign) -> None:
        self._current = getattr(campaign, "schedule", None) or Schedule(every=Every.WEEKLY)
        initial = forms.model_to_dict(self._current) | {"minute": self._current.time.minute}
        super().__init__(data, initial=initial)
        zone: Any = self.fields["time_zone"]
        zone.choices = [(name, name.replace("_", " ")) for name in sorted(zone_names())]
        if not (self.is_bound or self._current.pk):
            zone.widget.attrs["data-from-browser"] = True

    def clean(self) -> dict[str, Any]:
        """A field that the page hides must not hold the form up."""
        shown = ("every", *_NEEDS.get(self.cleaned_data.get("every", ""), ()))
        for hidden in set(self.errors) - set(shown):
            del self.errors[hidden]
        return self.cleaned_data

    def schedule(self) -> Schedule:
        schedule = Schedule(paused=self._current.paused)
        for name in ("every", "time", "weekday", "day", "time_zone"):
            setattr(schedule, name, self.cleaned_data.get(name, getattr(self._current, name)))
        if schedule.every == Every.HOURLY:
            schedule.time = schedule.time.replace(minute=self.cleaned_data["minute"])
        return schedule
