"""An invented line, and its timetable in each kind of file."""

from datetime import date
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook

from blockbook.timetables.importer import draft
from blockbook.timetables.presenters import reading_on
from interlock.engine.description import read_layout

DAY = date(2027, 5, 4)  # a Tuesday
VALLEY = {
    "id": "valley",
    "name": "Valley",
    "posts": [
        {"id": "p1", "name": "Aval", "km": 0},
        {"id": "p2", "name": "Pré-Fleuri", "km": 5},
        {"id": "p3", "name": "Cense", "km": 10},
    ],
    "sections": [
        {"id": "s1", "system": "telephone", "track": "double", "posts": ["p1", "p2"]},
        {"id": "s2", "system": "telephone", "posts": ["p2", "p3"]},
    ],
}
LAYOUT = read_layout(VALLEY)
GRID = """Station,,101,103,105
Aval,dep,8:00,23:50,24:30
Pré-Fleuri,arr,8:10,24:05,
Pré-Fleuri,dep,8:12,24:06,
Cense,arr,8:20,24:15,24:50
"""
CALLS = """Train,Station,Arrival,Departure
101,Aval,,8:00
101,Pré-Fleuri,8:10,8:12
101,Cense,8:20,
103,Aval,,23:50
103,Pré-Fleuri,24:05,24:06
103,Cense,24:15,
105,Aval,,24:30
105,Cense,24:50,
"""
TRAINS = {
    "101": "p1 08:00, p2 08:10 08:12, p3 08:20",
    "103": "p1 23:50, p2 24:05 24:06, p3 24:15",
    "105": "p1 24:30, p3 24:50",
}


def imported(content, day=DAY):
    raw = content.encode() if isinstance(content, str) else content
    return draft(LAYOUT, [("file", raw)], day)


def trains(found):
    def call(at):
        times = (reading_on(LAYOUT, found.day, t) for t in (at.arrival, at.departure) if t)
        return " ".join([at.post, *times])

    return {train.number: ", ".join(map(call, train.calls)) for train in found.trains}


def warnings(content):
    return [str(warning) for warning in imported(content).warnings]


def zipped(files):
    content = BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def xlsx(rows):
    book, content = Workbook(), BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def ods(rows, prologue=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    table = f'<table:table table:name="Down">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    root = f"<office:document-content {spaces}>{body}</office:document-content>"
    return zipped({"content.xml": prologue + root})


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods_cell(text="", repeats=1, more=""):
    tag = f'table:table-cell table:number-columns-repeated="{repeats}" {more}'
    return f"<{tag}><text:p>{text}</text:p></table:table-cell>"
