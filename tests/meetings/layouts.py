"""An invented meeting, written out as the planners write theirs."""

from io import BytesIO
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.readers.formats import read
from blockbook.timetables.surveys import Survey

OWNER = "Petronella Private"
STATIONS = {
    "Al": "Alder",
    "Bi": "Birch",
    "Ce": "Cedar",
    "Da": "Damson",
    "El": "Elm",
    "Fi": "Fir",
    "Go": "Gorse",
    "Ha": "Hazel",
    "Sp": "Hazel",
}
# Cedar and Elm are joined directly and by way of Damson. Each branch has its own kilometres.
ROUTES = [
    ("Al", 10, "Bi", 14, 2),
    ("Bi", 14, "Ce", 20, 2),
    ("Ce", 20, "Da", 23, 1),
    ("Da", 23, "El", 29, 1),
    ("Ce", 0, "El", 4, 1),
    ("El", 29, "Fi", 31, 1),
    ("El", 7, "Go", 5, 1),
    ("Go", 5, "Ha", 0, 1),
    ("Fi", 31, "El", 29, 1),
]
TRAINS = {
    "10": "Al 7:00 7:02, Bi 7:05, Ce 7:08 7:09, Da 7:12, El 7:15, Fi 7:18 7:25",
    "11": "Fi 7:00, El 7:03, Ce 7:07 7:09, Bi 7:12, Al 7:15",
    "12": "Ha 7:05, Go 7:08, El 7:11 7:12, Da 7:15, Ce 7:18, El 7:21, Go 7:24",
    "13": "El 7:01, Go 7:03 7:05, El 7:07, Go 7:09 7:10, Ha 7:13",
    "14": "Bi 7:14, Ce 7:17 7:18, Bi 7:21, Al 7:24",
    "15": "Al 7:30 7:50",
}
_HEAD = '<o:document-content xmlns:o="o" xmlns:table="t" xmlns:text="x"><o:body><o:spreadsheet>'
_FOOT = "</o:spreadsheet></o:body></o:document-content>"


def cell(value):
    if isinstance(value, str) and value.startswith("<table:"):
        return value
    given = f' o:time-value="{value}"' if str(value).startswith("PT") else ""
    text = "shown otherwise" if given else escape(str(value))
    return f"<table:table-cell{given}><text:p>{text}</text:p></table:table-cell>"


def table(title, rows):
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return f'<table:table table:name="{title}">{body}</table:table>'


def duration(time):
    return "PT{}H{}M0S".format(*time.split(":"))


def call_row(station, arrival, departure, track="1", remark=""):
    return ["", "", station, track, arrival, departure, "", "", "TimeTable", "", remark]


def train_rows(number, calls):
    rows = [[number, 0, "", "", "PT1H0M0S", "PT2H0M0S", "", "", "traindef", f"P {number}", "Mail"]]
    for station, *times in map(str.split, filter(None, calls.split(","))):
        rows.append(call_row(station, duration(times[0]), duration(times[-1])))
    return [*rows, [number, 0, "Al", "Fi", "PT3H0M0S", "PT4H0M0S", "", "", "locomotive"]]


def sheets(routes=ROUTES, trains=TRAINS, more=()):
    stations = [
        [key, 0, "", "", name, "Station", "Station", OWNER] for key, name in STATIONS.items()
    ]
    calls = [row for train in trains.items() for row in train_rows(*train)]
    return [
        table("Trains", [*calls, *more]),
        table("XPLNSTACK0", train_rows("99", "Al 1:00, Bi 2:00")),
        table("StationTrack", [*stations, ["Al", 1, "1", "", "", "Track"]]),
        table("Routes", [[1, 0, a, x, b, y, 90, tracks, 3] for a, x, b, y, tracks in routes]),
    ]


def workbook(parts):
    packed = BytesIO()
    archive = ZipFile(packed, "w", ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("content.xml", "w") as content:
        for part in (_HEAD, *parts, _FOOT):
            content.write(part if isinstance(part, bytes) else part.encode())
    return packed.getvalue()


def xpln(**changes):
    return workbook(sheets(**changes))


def fpl(stations, trains):
    root = "jTrainGraph_timetable"
    body = f"<stations>{stations}</stations><trains>{trains}</trains>"
    return f'<{root} name="Valley">{body}</{root}>'.encode()


ONE_LINE = fpl(
    '<sta name="A" kml="1.0" tr="2"/><sta name="B" kml="3.5"/><sta name="C" kml="9"/>',
    '<ti name="Up 1" cm="Mail" d="0000011">'
    '<t d="23:50" dt="2"/><t a="00:00" d="00:00"/><t a="00:10"/></ti>'
    '<ta name="2" d="1111111"><t a="08:20"/><t d="08:10"/><t d="08:00"/></ta>',
)


def reading(raw, name="Woods.ods"):
    return read(unpacked([(name, raw)]), None)


def survey(raw=None, name="Woods.ods"):
    return Survey(unpacked([(name, raw or xpln())]))
