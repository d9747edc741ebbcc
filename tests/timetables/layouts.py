"""Lays one invented timetable out in the many ways that people do."""

from tests.timetables.sheets import ods, ods_cell, ods_row, xlsx

STATIONS = ["Aval", "Pré-Fleuri", "Moulin", "Cense"]
"""Moulin is no post of the line."""
DOWN = {
    "101": [(480, 480), (490, 492), (495, 495), (500, 500)],
    "1403": [(770, 770), (780, 785), None, (795, 795)],
    "105": [(1430, 1430), None, (1445, 1445), (1450, 1450)],
}
UP = {
    "102": [(540, 540), (545, 545), (550, 553), (560, 560)],
    "1104": [(1020, 1020), None, (1030, 1030), (1040, 1040)],
}
EXPECTED = {
    "101": "p1 08:00, p2 08:10 08:12, p3 08:20",
    "102": "p3 09:00, p2 09:10 09:13, p1 09:20",
    "1403": "p1 12:50, p2 13:00 13:05, p3 13:15",
    "1104": "p3 17:00, p2 17:10 17:10, p1 17:20",
    "105": "p1 23:50, p3 24:10",
}
WORDS = [
    "Train|Station|arr|dep|Platform|Days|Mon-Fri|Loco|Run|Down|Towards the sea",
    "Trein|Halte|aank.|vertr.|Spoor|Dagen|ma t/m vr|Loc|Rijtijd|Heen|Richting zee",
    "N° de train|Gare|Arrivée|Départ|Voie|Jours|tous les jours|Engin|Durée|Aller|Vers la mer",
    "Zug|Bahnhof|an|ab|Gleis|Verkehrstage|12345|Lok|Fahrzeit|Hin|Zum Meer",
]
KEYS = "train station arr dep track days week loco run down towards"


def turned(rows):
    width = max(map(len, rows))
    return [[row[at] if at < len(row) else "" for row in rows] for at in range(width)]


class Layout:
    def __init__(self, random):
        self.random, self.pick = random, random.choice
        self.words = dict(zip(KEYS.split(), self.pick(WORDS).split("|"), strict=True))
        self.clock = self.pick(["{}:{:02}", "{:02}.{:02}", "{}h{:02}", "{:02}{:02}", "twelve"])
        self.last_hour, self.blank = self.pick([24, 48]), self.pick(["", "", "-", "|", "…"])
        self.marks = self.pick(["column", "after", "none", "beside", "cell"])
        self.extras = {e for e in ("track", "days", "loco", "class", "km", "run") if self.maybe()}
        self.footnotes = self.maybe()
        self.corner = self.words.get(self.pick(["train", "station", "down", "towards", ""]), "")
        if self.marks == "cell":
            self.clock = "{}:{:02}"

    def maybe(self):
        return self.random.random() < 0.3

    def noted(self, text, signs):
        return text + self.pick(signs) if self.footnotes and self.maybe() else text

    def time(self, call, side):
        if not call:
            return self.blank
        hour, minute = call[side] // 60 % self.last_hour, call[side] % 60
        if self.clock == "twelve":
            return f"{hour % 12 or 12}:{minute:02} {'pm' if hour % 24 > 11 else 'am'}"
        return self.clock.format(hour, minute)

    def cell(self, call, side):
        return self.noted(self.time(call, side), "*x²") if call else self.blank

    def grid(self, stations, trains, before=0):
        """The first trains, as many as `before`, stand to the left of the stations."""
        words, wide, rows = self.words, 2 if self.marks == "beside" else 1, []

        def add(label, cells, mark="", km="", run=""):
            middle = [km] * ("km" in self.extras) + [label] + [mark] * (self.marks == "column")
            middle += [run] * ("run" in self.extras)
            rows.append(cells[: before * wide] + middle + cells[before * wide :])

        def each(texts):
            return [cell for text in texts for cell in [text, ""][:wide]]

        if "class" in self.extras:
            add("", each(self.pick(["IC", "L", "2"]) for _ in trains))
        add(self.corner, each(self.noted(n, "¹*") for n in trains), km="km", run=words["run"])
        if "loco" in self.extras:
            add(words["loco"], each(str(1210 + at) for at in range(len(trains))))
        if "days" in self.extras:
            add(words["days"], each(words["week"] for _ in trains))
        if wide == 2:
            add("", [words["arr"], words["dep"]] * len(trains))
        for at, name in enumerate(stations):
            calls, more = (
                [t[at] for t in trains.values()],
                {"km": f"{at * 4.15:.2f}", "run": "0:05"},
            )
            if wide == 2:
                add(name, [self.cell(call, side) for call in calls for side in (0, 1)], **more)
            elif self.marks == "cell":
                both = (dict.fromkeys(self.time(call, side) for side in (0, 1)) for call in calls)
                add(name, ["/".join(times) for times in both], **more)
            elif name != "Pré-Fleuri":
                add(name, [self.cell(call, 0) for call in calls], words["dep"], **more)
            else:
                for side, mark in enumerate((words["arr"], words["dep"])):
                    label = f"{name} {mark}" if self.marks == "after" else name
                    label = "" if side and self.marks != "after" and self.maybe() else label
                    add(label, [self.cell(call, side) for call in calls], mark, **more)
                    if not side and "track" in self.extras:
                        add(words["track"], ["2"] * len(calls))
        return rows

    def call_rows(self):
        keys = ["train", "station", "arr", "dep", *sorted(self.extras & {"track", "days", "loco"})]
        self.random.shuffle(keys)
        rows, once = [[self.words[key] for key in keys]], self.maybe()
        for stations, trains in ((STATIONS, DOWN), (STATIONS[::-1], UP)):
            for number, calls in trains.items():
                for at, (name, call) in enumerate(zip(stations, calls, strict=True)):
                    cells = {"train": "" if once and at else number, "station": name, "track": "2"}
                    cells |= {
                        "arr": self.cell(at and call, 0),
                        "dep": self.cell(at < 3 and call, 1),
                    }
                    cells |= {"days": self.words["week"], "loco": "1210"}
                    rows.append([cells[key] for key in keys])
        return rows

    def rows(self):
        self.shape = self.pick(["calls", "stacked", "side by side", "one table", "middle"])
        gap = self.pick([0, 1, 2])
        if self.shape == "calls":
            rows = self.call_rows()
        elif self.shape in ("one table", "middle"):
            both = DOWN | {number: calls[::-1] for number, calls in UP.items()}
            rows = self.grid(STATIONS, both, 3 * (self.shape == "middle"))
        else:
            down, up = self.grid(STATIONS, DOWN), self.grid(STATIONS[::-1], UP)
            if self.shape == "stacked":
                rows = down + [[]] * gap + up
            else:
                rows = turned(turned(down) + [[]] * gap + turned([[]] * self.maybe() + up))
        if self.shape != "calls" and self.maybe():
            rows = turned(rows)
        if self.maybe():
            rows = [["Summer 2027"], [], *rows, [], ["Printed", "12:30"], ["* stops on request"]]
        margin = [""] * self.pick([0, 0, 1, 3])
        return [margin + row for row in rows]

    def saved(self, rows):
        if (kind := self.random.random()) < 0.05:
            return xlsx(rows)
        if kind < 0.2:
            return ods("".join(ods_row("".join(map(ods_cell, row))) for row in rows))
        return "\n".join(map(self.pick(",;\t").join, rows))
