"""Whatever the parsers are given, they read it or raise `Malformed`.

Noise alone is refused at the first character, so most cases are good input with a little damage.
"""

import copy
import json
import os
import re
from contextlib import suppress
from datetime import UTC, date, datetime
from io import BytesIO
from zipfile import ZipFile
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blockbook.lines.files import read_description
from blockbook.timetables.importer import draft
from blockbook.timetables.line_proposals import propose
from interlock import Malformed, at_rest, read_layout
from interlock.model.clock import read_moment
from tests.railway import LINES, description
from tests.timetables import sheets
from tests.timetables.test_gtfs import EVERY, FEED

fuzz = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 60)))

ODD = ["", "\0", "-1", "0", "1e999", "nan", "9" * 5000, "9" * 30, "²", "٣", "\ud800", "99:99"]
ODD += ["9999999:00", "00010101", "99991231", '"', "\r", "\n", ",", "../..", "<", "[", "p1", "1"]
words = st.sampled_from(ODD) | st.text(max_size=4)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.just(10**400) | st.dates() | words,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=2),
    max_leaves=3,
)
days = st.just(sheets.DAY) | st.sampled_from([date(2027, 5, 6), date(2027, 10, 31)])


@st.composite
def damaged(draw, text):
    """With a few of its words, numbers or marks replaced."""
    parts = re.findall(r"\w+|\W", text)
    for _ in range(draw(st.integers(1, 3))):
        parts[draw(st.integers(0, len(parts) - 1))] = draw(words | st.sampled_from(parts))
    return "".join(parts)


def encoded(text):
    return text.encode(errors="surrogatepass")


def places(tree):
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places(tree[key])


@fuzz
@given(
    values
    | st.datetimes().map(datetime.isoformat)
    | st.sampled_from(["08:05:30", "2027-03-28T02:30:00+01:00", "20271031 0230"]).flatmap(damaged),
    st.sampled_from([datetime(2027, 3, 28, 1, tzinfo=UTC), datetime(1900, 1, 1, tzinfo=UTC)]),
    st.sampled_from(["Europe/Brussels", "Pacific/Apia", "Australia/Lord_Howe"]),
    st.booleans(),
)
def test_times(value, now, zone, ahead):
    with suppress(Malformed):
        assert read_moment(value, now, ZoneInfo(zone), "time", ahead).tzinfo is UTC


@pytest.mark.parametrize("name", ["frame", "ns-3-bridge", "station"])
@fuzz
@given(data=st.data())
def test_a_line_with_a_wrong_value(name, data):
    line = description(name)
    found = list(places(line))
    others = [copy.deepcopy(tree[key]) for tree, key in found]
    tree, key = found[data.draw(st.integers(0, len(found) - 1))]
    tree[key] = data.draw(values | st.sampled_from(others))
    with suppress(Malformed):
        at_rest(read_layout(line))


@fuzz
@given(
    damaged((LINES / "frame.toml").read_text("utf-8")).map(encoded)
    | damaged(json.dumps(description("ns-3"))).map(encoded)
    | st.binary()
)
def test_a_damaged_line_file(raw):
    with suppress(Malformed):
        at_rest(read_layout(read_description(raw)))


@fuzz
@given((damaged(sheets.GRID) | damaged(sheets.CALLS)).map(encoded) | st.binary(), days | st.dates())
def test_a_damaged_sheet(raw, day):
    with suppress(Malformed):
        draft(sheets.LAYOUT, [("a.csv", raw)], day)


def unzipped(raw):
    with ZipFile(BytesIO(raw)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


ROWS = [row.split(",") for row in sheets.GRID.splitlines()]
ZIPS = {
    "feed.zip": FEED | {"frequencies.txt": EVERY + "d,6:00:00,7:00:00,1800"},
    "a.xlsx": {
        name: text
        for name, text in unzipped(sheets.xlsx(ROWS)).items()
        if not name.startswith(("docProps", "xl/theme"))  # they hold the time, and nothing read
    },
    "a.ods": unzipped(
        sheets.ods("".join(sheets.ods_row("".join(map(sheets.ods_cell, row))) for row in ROWS))
    ),
}


@pytest.mark.parametrize("name", ZIPS)
def test_the_undamaged_files_are_read(name):
    assert draft(sheets.LAYOUT, [(name, sheets.zipped(ZIPS[name]))], sheets.DAY).trains


@pytest.mark.parametrize("name", ZIPS)
@fuzz
@given(data=st.data(), day=days)
def test_a_damaged_workbook_or_feed(name, data, day):
    files = ZIPS[name]
    if part := data.draw(st.sampled_from([*files, None])):
        raw = sheets.zipped(files | {part: encoded(data.draw(damaged(files[part])))})
    else:
        whole = sheets.zipped(files)
        at = data.draw(st.integers(0, len(whole) - 1))
        raw = whole[:at] + data.draw(st.binary(max_size=1)) + whole[at + 1 :]
    with suppress(Malformed):
        draft(sheets.LAYOUT, [(name, raw)], day)
    if name == "feed.zip":
        with suppress(Malformed):
            propose(name, raw)
