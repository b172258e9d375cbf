"""What stands around the clock in a written time: its zone, and a marker such as PM."""

import re
from dataclasses import dataclass
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from engine.utils.notes import Note
from engine.utils.wording import quoted

CLOCK = "\0"
"""Stands in a text where its clock was."""

_HOURS = {
    -10: "hst",
    -9: "akst",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "cst mdt",
    -5: "est cdt cot pet",
    -4: "edt ast clt vet bot",
    -3.5: "nst",
    -3: "adt art brt clst uyt",
    -2.5: "ndt",
    0: "z ut utc gmt wet",
    1: "bst cet mez wat west",
    2: "cest mesz eet sast cat",
    3: "eest msk eat trt idt",
    3.5: "irst",
    4: "gst",
    5: "pkt",
    5.5: "ist",
    5.75: "npt",
    7: "ict wib",
    8: "hkt sgt myt pht awst wita",
    9: "jst kst wit",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
_OFFSETS = {name: int(hours * 3600) for hours, names in _HOURS.items() for name in names.split()}
_AMBIGUOUS = {
    "ist": ("India", "Ireland or Israel"),
    "cst": ("the central US", "China or Cuba"),
    "bst": ("Britain in summer", "Bangladesh"),
    "ast": ("Atlantic Canada", "Arabia"),
    "gst": ("the Gulf", "South Georgia"),
}
_REGIONS = {
    "et|eastern": "America/New_York",
    "ct|central": "America/Chicago",
    "mt|mountain": "America/Denver",
    "pt|pacific": "America/Los_Angeles",
}
_PM = r"p\.?\s?m\b\.?|下午|午後|오후|晚上|傍晚|中午|μ\.?μ\.?|nachm\.?|ös\b|अपराह्न|مساءً?"
_AM = r"a\.?\s?m\b\.?|上午|午前|오전|凌晨|早上|清晨|π\.?μ\.?|vorm\.?|öö\b|पूर्वाह्न|صباحاً?"
# Before a clock, "sa" is a Saturday in German.
_MARKERS = {
    12: re.compile(rf"\0\s*(?:{_PM}|ch\b|م\b)|(?<![a-z])(?:{_PM})\s*\0"),
    0: re.compile(rf"\0\s*(?:{_AM}|sa\b|ص\b)|(?<![a-z])(?:{_AM})\s*\0"),
}
_OFFSET = re.compile(
    r"(?:\0\s*(?:utc|gmt)?|\b(?:utc|gmt))\s*([+\-−])(\d\d?)(?::?(\d\d))?(?![\d/.-])"
)
_PLACE = re.compile(r"[a-z]+(?:/[a-z_]+(?:-[a-z_]+|[+-]\d+)*)+")
_WORD = r"[^\W\d_]+"
_BESIDE_CLOCK = re.compile(rf"\0[\s(\[]*({_WORD})|([^\W\d_\0-\u024f]+)\s*\0")
_HARMLESS = re.compile(
    r"uhr|uur|h|hs|hrs?|horas?|on|le|am|del?|[日일гвн]|klo?|(?:星期|周|週).|.曜日|.요일"
    r"|(?:mon|tue|wed|thu|fri|sat|sun|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
)


@dataclass(frozen=True)
class Setting:
    """How to take a clock."""

    date: str
    """The text without its zone and marker."""
    half_day: int | None
    """The hours that AM or PM adds."""
    offset: int = 0
    """Seconds ahead of UTC."""
    zone: ZoneInfo | None = None
    """Where the offset depends on the day."""
    doubt: Note | None = None


def setting_in(written: str) -> Setting:
    """`written` is a time with `CLOCK` in place of its clock."""
    text, half_day = written.lower(), None
    for hours, marker in _MARKERS.items():
        if marker.search(text):
            text, half_day = marker.sub(CLOCK, text), hours
    place = _PLACE.search(text) if CLOCK in text else None
    text = text.replace(place[0], " ") if place else text
    if found := _OFFSET.search(text):
        seconds = int(found[2]) * 3600 + int(found[3] or 0) * 60
        return Setting(_OFFSET.sub(" ", text), half_day, seconds if found[1] == "+" else -seconds)
    if place and place[0] in _places():
        return Setting(text, half_day, zone=ZoneInfo(_places()[place[0]]))
    for word in re.findall(_WORD, text):
        if word in _OFFSETS:
            date = re.sub(rf"(?<![a-z]){word}\b", " ", text)
            return Setting(date, half_day, _OFFSETS[word], doubt=_ambiguity(word))
    for names, zone in _REGIONS.items():
        if re.search(rf"\0[\s(]*(?:{names})(?: (?:standard |daylight )?time)?(?! ?[a-z])", text):
            return Setting(text, half_day, zone=ZoneInfo(zone))
    beside = [word for words in _BESIDE_CLOCK.findall(text) for word in words if word]
    unknown = [place[0]] if place else [word for word in beside if not _HARMLESS.fullmatch(word)]
    return Setting(text, half_day, doubt=_unknown(unknown[0], written) if unknown else None)


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _ambiguity(zone: str) -> Note | None:
    if zone not in _AMBIGUOUS:
        return None
    (taken, others), minutes = _AMBIGUOUS[zone], abs(_OFFSETS[zone]) // 60
    offset = f"{'-' if _OFFSETS[zone] < 0 else '+'}{minutes // 60:02}:{minutes % 60:02}"
    return Note(
        "ambiguous_zone",
        f"The zone {zone.upper()} was taken to be that of {taken} (UTC{offset}). If it is that of "
        f"{others}, replace it in the file with its offset, such as +02:00.",
        "warning",
        zone=zone.upper(),
    )


def _unknown(word: str, written: str) -> Note:
    word = as_written[0] if (as_written := re.search(re.escape(word), written, re.I)) else word
    return Note(
        "unknown_zone",
        f"The times hold {quoted(word)}, which is not a zone or an AM or PM marker that Seedwise "
        "knows. They were read as UTC on a 24-hour clock, so they may be hours off. Replace it "
        "in the file with an offset such as +02:00, or with AM or PM.",
        "warning",
        word=word,
    )
