"""Makes plain days and times of cells that hold a date, a time and perhaps a zone."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from mbptm.base.problems import Notice, quoted
from mbptm.files.notation import dates
from mbptm.files.notation.times import DAY, minutes_in
from mbptm.files.tables.table import Table
from mbptm.schedule.plant.shifts import start_text

_STAMP = re.compile(
    r"(?P<day>.*\d)(?:T|,? +)(?P<clock>\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?)(?:\.\d+)? ?"
    r"(?P<zone>(?:Z|UTC|GMT)?(?P<offset>[+-][01]\d(?::?[0-5]\d)?)?)",
    re.IGNORECASE,
)
_MINUTE = timedelta(minutes=1)


def with_local_times(table: Table) -> Table:
    """Returns the table with each time that states a zone on the plant's clock.

    Without the plant's zone, an offset is taken for the plant's own, and UTC gets a notice.
    """
    zone = ZoneInfo(table.recipe.time_zone) if table.recipe.time_zone else None
    if "start" in table.columns and "end" in table.columns:
        table = _with_ends_as_clocks(table, zone)
    notices = {}
    for name in [name for name in ("date", "start") if name in table.columns and not table.dated]:
        texts = table.cells(name).to_pylist()
        zoned = {
            text: times[0] for text in set(texts) if (times := _times(text)) and times[0].tzinfo
        }
        if zoned:
            plain = [text for text in zoned if not dates.is_doubtful(text)]
            local = {text: f"{_local(zoned[text], zone):%Y-%m-%d %H:%M}" for text in plain}
            table = _with_cells(table, name, [local.get(text, text) for text in texts])
            example = min(zoned.keys() - local.keys(), default=min(zoned))
            kind = _kind_of_notice(zoned[example], zone if example in local else None)
            notices[kind] = {"value": quoted(example)}
    if "date" not in table.columns and "start" in table.columns:
        table = replace(table, columns={**table.columns, "date": table.columns["start"]})
    return table.noting(*(Notice(kind, {**said, "zone": zone}) for kind, said in notices.items()))


def _kind_of_notice(example: datetime, zone: ZoneInfo | None) -> str:
    if zone:
        return "zone_converted"
    return "zone_as_written" if example.utcoffset() else "zone_utc"


def _with_ends_as_clocks(table: Table, zone: ZoneInfo | None) -> Table:
    """Puts each end as long after its start as the shift really lasts, though the clocks change."""
    ends = table.cells("end").to_pylist()
    for index, start in enumerate(table.cells("start").to_pylist()):
        pairs = zip(_times(start), _times(ends[index]), strict=False)
        lengths = [(end - begin, begin) for begin, end in pairs if _is_after(end, begin)]
        if lengths:
            # Day and month are in the order that makes the shorter shift.
            length, begin = min(lengths)
            begin = _local(begin, zone)
            minutes = begin.hour * 60 + begin.minute + length // _MINUTE
            ends[index] = start_text(minutes) if minutes != DAY else "24:00"
    return _with_cells(table, "end", ends)


def _is_after(end: datetime, begin: datetime) -> bool:
    return bool(end.tzinfo) == bool(begin.tzinfo) and end > begin


def _local(moment: datetime, zone: ZoneInfo | None) -> datetime:
    return moment.astimezone(zone) if zone and moment.tzinfo else moment


def _times(text: str) -> list[datetime]:
    """Returns what a cell means with the day first and with the month first, if it is a stamp."""
    stamp = _STAMP.fullmatch(text)
    minutes = minutes_in(stamp["clock"]) if stamp else DAY
    if not stamp or not minutes < DAY:
        return []
    offset = datetime.fromisoformat(f"2000-01-01T00:00{stamp['offset'] or '+00'}").utcoffset()
    zone = timezone(offset) if stamp["zone"] and offset is not None else None
    days = dates.readings(stamp["day"], date.today())
    either = [days.get(order) or min(days.values()) for order in dates.ORDERS if days]
    return [datetime.combine(day, time(), zone) + minutes * _MINUTE for day in either]


def _with_cells(table: Table, name: str, texts: Sequence[str]) -> Table:
    if list(texts) == table.cells(name).to_pylist():
        return table
    sheet = table.sheet.with_cells(table.rows, table.columns[name], texts)
    return replace(table.from_rows(name, table.rows), sheet=sheet)
