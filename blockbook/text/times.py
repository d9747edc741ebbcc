"""Writing a time of day so that it can be only one moment."""

from datetime import UTC, datetime, tzinfo


def written(moment: datetime, zone: tzinfo, seconds: bool = False) -> str:
    """As "02:30". In the hour that the clocks repeat, as "02:30 CEST" or "02:30 CET"."""
    local = moment.astimezone(UTC).astimezone(zone)
    text = local.strftime("%H:%M:%S" if seconds else "%H:%M")
    first, second = local.replace(fold=0), local.replace(fold=1)
    if first.utcoffset() == second.utcoffset():
        return text
    return f"{text} {local:%Z}" if first.tzname() != second.tzname() else f"{text} {local:%z}"
