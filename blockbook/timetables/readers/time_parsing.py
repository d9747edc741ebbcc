import re
from functools import lru_cache
from typing import NamedTuple

from blockbook.timetables.readers.parsed_trains import DAY, HOUR

_MARKED = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ t])?(\d{1,3}) ?[:.,hu] ?([0-5]\d)(?:[:.]([0-5]\d)(?:\.0+)?)?"
    r" ?(?:([ap])\.?m\.?|h|u|uur)?",
    re.ASCII,
)
_BARE = re.compile(r"(\d{1,2})([0-5]\d)()()", re.ASCII)
_WHOLE_HOUR = re.compile(r"(\d{1,2}) ?[hu]()()()", re.ASCII)
_PART_OF_A_DAY = re.compile(r"[01][.,]\d{5,20}", re.ASCII)
_NO_CALL = re.compile(r"[\W_]*|x|n/?a|null|none", re.IGNORECASE)
RAISED = "¹²³⁰⁴-⁹⁽⁾ⁱⁿªʰ-ʸˡ-ˣᴬ-ᵪᶜ-ᶿ①-⑳ⓐ-ⓩ"
"""These characters are footnote signs, which Unicode would normalise to digits and letters."""
_FOOTNOTE = re.compile(rf"(?: ?(?:[{RAISED}*†‡§#]\)?|[(\[]\w[)\]])| \w\)){{1,4}}$")
_TIME = r"\d{1,2}[:.,hu][0-5]\d(?::[0-5]\d)?½?"
_TWO = re.compile(rf"(?:[a-z]+\.? ?)?({_TIME})(?: ?[-–/] ?| )(?:[a-z]+\.? ?)?({_TIME})")
_DECORATED = re.compile(
    r"(?P<before>[^\d=+-]{0,12}?) ?(?P<time>\d{1,2}[:.,hu/+ ]?[0-5]\d(?::[0-5]\d)?)"
    r"(?P<half> ?½| 1/2)? ?(?P<after>\D{0,12})"
)
_PASSES = frozenset({"pass", "passes", "door", "passage", "durch"})
_SIDES = frozenset({"arr", "dep", "an", "ab", "uhr"})
_HALVES = {"am": 0, "pm": 12 * HOUR, "noon": 12 * HOUR, "vm": 0, "nm": 12 * HOUR}
_HALVES |= {"vorm": 0, "nachm": 12 * HOUR, "matin": 0, "soir": 12 * HOUR}


class Written(NamedTuple):
    """What a cell says: one time, or an arrival and a departure."""

    times: tuple[int, ...]
    passes: bool = False
    half: int | None = None
    """This is the start of the half of the day, where the cell says a.m. or p.m."""
    letter: str = ""
    """Only the train's other times can tell what a letter means: “p” is p.m. or a pass."""


def is_no_call(text: str) -> bool:
    """A blank, dash, bar or arrow means that the train does not stop."""
    return not text or bool(_NO_CALL.fullmatch(text))


def without_footnote(text: str) -> str:
    return _FOOTNOTE.sub("", text) or text


def half_of_day(text: str) -> int | None:
    return _HALVES.get(re.sub(r"[. ]", "", text.lower()))


@lru_cache(maxsize=8192)
def is_plainly_a_time(text: str) -> bool:
    """Excludes bare digits such as 0805, which could be a train number."""
    return written(text) is not None and bool(
        re.search(r"\d ?[:.,hu/+ ] ?\d|\d ?[hu]$", text, re.I)
    )


@lru_cache(maxsize=8192)
def written(text: str) -> Written | None:
    """Reads a time with the signs that timetables put around it."""
    if len(text) > 40:
        return None
    text = without_footnote(text).lower()
    if (time := seconds(text)) is not None:
        return Written((time,), half=half_of_day(re.sub(r"[^apm]", "", text)))
    if two := _TWO.fullmatch(text):
        first, last = written(two[1]), written(two[2])
        return Written(first.times + last.times) if first and last else None
    if not (found := _DECORATED.fullmatch(text)):
        return None
    if (time := seconds(re.sub("[/+ ]", ":", found["time"]))) is None:
        return None
    around = found["before"] + found["after"]
    letters = re.sub(r"[\W_]", "", around)
    half = half_of_day(letters[:2] if re.fullmatch("[ap]m.", letters) else letters)
    # A longer word may change the meaning, as in “not before 10:15”.
    if letters[1:] and half is None and letters not in _PASSES | _SIDES:
        return None
    if half is not None and time < 13 * HOUR:
        time = time % (12 * HOUR) + half
    passes = "/" in found["time"] or letters in _PASSES or found["before"] in ("(", "[", "|")
    return Written((time + 30 * bool(found["half"]),), passes, half, letters)


@lru_cache(maxsize=8192)
def seconds(text: str, most_hours: int = 47) -> int | None:
    """Returns seconds from the start of the day, or None for other text."""
    text = text.lower().lstrip("'")
    if _PART_OF_A_DAY.fullmatch(text):
        return round(float(text.replace(",", ".")) * DAY)
    if not (
        found := _MARKED.fullmatch(text) or _BARE.fullmatch(text) or _WHOLE_HOUR.fullmatch(text)
    ):
        return None
    hours, minutes, rest = (int(part or 0) for part in found.groups()[:3])
    if half := found[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + 12 * (half == "p")
    return hours * HOUR + minutes * 60 + rest if hours <= most_hours else None


def format_time(time: int) -> str:
    text = f"{time // HOUR:02}:{time // 60 % 60:02}"
    return f"{text}:{time % 60:02}" if time % 60 else text
