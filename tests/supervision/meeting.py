"""An invented meeting: 36 posts, five branches, a loop, halts and 260 trains."""

from datetime import timedelta
from itertools import pairwise

from django.utils.text import slugify

from blockbook.diagram.routes import routes
from blockbook.journal.new_lines import open_line
from blockbook.timetables import plan
from tests.railway import INSTRUCTOR
from tests.timetables.planning import DAY, at

ROUTES = [
    "Schattenbahnhof West, Altenrode, Bad Wildenstein, Birkenfelde Hauptbahnhof,"
    " Abzweig Krähenberg, Dornum, Eschweiler-Talbrücke, Falkenhagen, Groß Schwarzenbek,"
    " Hohenlinden, Immenrode, Jägersfreude, Kirchheim an der Weinstraße, Lindau,"
    " Schattenbahnhof Ost",
    "Bad Wildenstein, Moorbek, Niederwürschnitz, Oberau, Papierfabrik Hansen",
    "Dornum, Quellental, Rothenkirchen Süd, Sankt Annen, Hohenlinden",
    "Birkenfelde Hauptbahnhof, Tannroda, Uhlenhorst, Vogelsang Güterbahnhof, Wendisch Evern",
    "Jägersfreude, Zechenbahnhof, Ahlbeck, Bremervörde Hafen",
    "Quellental, Christianslund, Dybbøl, Egernsund Færgehavn",
    "Lindau, Friedrichskoog, Glückstadt, Hvidbjerg, Itzum",
]


def description():
    names = [route.split(", ") for route in ROUTES]
    posts, sections = {}, []
    for number, route in enumerate(names):
        for index, name in enumerate(route):
            # Each branch counts from its own zero, and the last has no kilometres.
            km = {"km": index * 4 + index % 3} if number < len(names) - 1 else {}
            posts.setdefault(name, {"id": slugify(name), "name": name, **km})
        for index, pair in enumerate(pairwise(route)):
            section = {"id": f"s{number}-{index}", "system": "telephone"}
            section["posts"] = [posts[name]["id"] for name in pair]
            section["track"] = "double" if number == 0 and index < 9 else "single"
            if index == 1:
                section["halts"] = [{"id": f"halt-{number}", "name": f"Waldhalt {number + 1}"}]
            sections.append(section)
    return {
        "id": "meeting",
        "name": "Spring meeting",
        "kind": "training",
        "timezone": "Europe/Brussels",
        "posts": list(posts.values()),
        "sections": sections,
    }


def trains(layout, count=260):
    ways = []
    for route in routes(layout):
        places = [route.posts[0]]
        for index, post in enumerate(route.posts[1:]):
            places += [*(halt.id for halt in route.halts(index)), post]
        ways += [places, places[::-1]] if route.sections else []
    for number in range(count):
        start = at("05:00") + timedelta(minutes=number * 3.7)
        times = (start + timedelta(minutes=5 * n) for n in range(len(layout.places) + 1))
        calls = tuple(
            plan.Call(place, time, time + timedelta(minutes=1))
            for place, time in zip(ways[number % len(ways)], times, strict=False)
        )
        yield plan.Train(f"{('IC ', 'RB ', 'DG 5')[number % 3]}{1000 + number}", calls)


def open_meeting(described=None):
    line = open_line(described or description(), INSTRUCTOR.actor)
    plan.store(line, DAY, list(trains(line.layout)))
    line.refresh_from_db()
    return line
