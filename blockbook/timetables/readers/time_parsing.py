import re
from functools import lru_cache

from blockbook.timetables.readers.parsed_trains import DAY, HOUR

_MARKED = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ t])?(\d{1,2}) ?[:.,hu] ?([0-5]\d)(?:[:.]([0-5]\d)(?:\.0+)?)?"
    r" ?(?:([ap])\.?m\.?|h|u|uur)?",
    re.ASCII,
)
_BARE = re.compile(r"(\d{1,2})([0-5]\d)()()", re.ASCII)
_WHOLE_HOUR = re.compile(r"(\d{1,2}) ?[hu]()()()", re.ASCII)
_PART_OF_A_DAY = re.compile(r"[01][.,]\d{5,20}", re.ASCII)
_NO_CALL = re.compile(r"[\W_]*|x|n/?a|null|none", re.IGNORECASE)


def is_no_call(text: str) -> bool:
    """A blank, dash, bar or arrow means that the train does not stop."""
    return not text or bool(_NO_CALL.fullmatch(text))


def is_plainly_a_time(text: str) -> bool:
    """Excludes bare digits such as 0805, which could be a train number."""
    return not text.isdigit() and seconds(text) is not None


@lru_cache(maxsize=8192)
def seconds(text: str) -> int | None:
    """Returns seconds from the start of the day, up to 47:59:59, or None for other text."""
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
    return hours * HOUR + minutes * 60 + rest if hours < 48 else None


def format_time(time: int) -> str:
    text = f"{time // HOUR:02}:{time // 60 % 60:02}"
    return f"{text}:{time % 60:02}" if time % 60 else text
