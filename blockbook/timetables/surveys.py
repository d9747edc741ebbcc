"""Turns the stations and stretches of a timetable file into a line's description."""

from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from blockbook.timetables.line_proposals import network_of, post_id
from blockbook.timetables.readers import limits
from blockbook.timetables.readers.files import File
from blockbook.timetables.readers.formats import read
from blockbook.timetables.readers.parsed_trains import Problems, Reading, Stretch, folded
from interlock import Malformed, Phrase, read_layout
from interlock.engine.description import MOST_POSTS, SYSTEM, TRACK
from interlock.model.fields import KM, read_fields, unknown
from interlock.model.layout import DOUBLE, SINGLE
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.systems import SYSTEMS
from interlock.systems.telephone import TELEPHONE
from interlock.systems.zugmeldung import ZUGMELDUNG

DEFAULT_SYSTEM, DEFAULT_KIND = TELEPHONE.name, "training"
MEETING_SYSTEM, MEETING_KIND = ZUGMELDUNG.name, "meeting"
_PROPOSES = "By default {} for an XPLN or .fpl file, and otherwise {}."
PROPOSES_SYSTEM = _PROPOSES.format(MEETING_SYSTEM, DEFAULT_SYSTEM)
PROPOSES_KIND = _PROPOSES.format(MEETING_KIND, DEFAULT_KIND)
_MOST_NAMED = 30
_JUNCTION = _("{station} is a junction, so it needs a desk.")
_END = _("{station} is an end of the line, so it needs a desk.")
_LOOP = _("The loop through {stations} needs a desk at two of its stations.")
_LEFT_OUT = _("These stations are on no route, and are left out: {stations}.")
_NARROWS = _("{section} is partly double track. It is worked as single track.")
_OTHER_SYSTEM = _("“{system}” cannot work {track}, so telephone block is used on: {sections}.")


@dataclass(frozen=True)
class Place:
    id: str
    name: str
    km: float | None
    neighbours: int
    termini: int
    """So many trains start, end or turn back here."""

    @property
    def needs_desk(self) -> bool:
        return self.neighbours != 2


@dataclass(frozen=True)
class ProposedLine:
    description: dict[str, Any]
    notes: list[Phrase]


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", …" if names[_MOST_NAMED:] else "")


def _termini(reading: Reading) -> Counter[str]:
    found: Counter[str] = Counter()
    for run in reading.runs:
        keys = [stop.station.key for stop in run.stops]
        turns = (
            at
            for before, at, after in zip(keys, keys[1:], keys[2:], strict=False)
            if before == after
        )
        found.update({keys[0], keys[-1], *turns} if keys[1:] else ())
    return found


class Survey:
    """A file's railway, before anybody has said which of its stations have a desk."""

    def __init__(self, files: Sequence[File]) -> None:
        """Raises `Malformed`."""
        reading = read(files, None)
        # Only the planners of module meetings write a file that describes the layout.
        of_a_meeting = reading.network is not None
        self.system = MEETING_SYSTEM if of_a_meeting else DEFAULT_SYSTEM
        self.kind = MEETING_KIND if of_a_meeting else DEFAULT_KIND
        network = network_of(reading)
        if not network.stretches:
            raise Malformed("", say(_("No route in this file joins two stations.")))
        used = {end.key: end for s in network.stretches for end in (s.start, s.end)}
        limits.at_most(len(used), MOST_POSTS, _("There are more than {most} stations."))
        taken: set[str] = set()
        ids = {key: post_id(station, taken) for key, station in used.items()}
        self.name, self.trains = network.name, len(reading.runs)
        self.left_out = [station.name for station in network.stations if station.key not in used]
        self.stretches = len(network.stretches)
        self.tracks = {DOUBLE if each.tracks > 1 else SINGLE for each in network.stretches}
        self._beside: dict[str, dict[str, Stretch]] = defaultdict(dict)
        for stretch in network.stretches:
            start, end = ids[stretch.start.key], ids[stretch.end.key]
            self._beside[start][end] = self._beside[end][start] = stretch
        keys, termini = {place: key for key, place in ids.items()}, _termini(reading)
        self.places = {
            at: Place(at, used[keys[at]].name[:100], km, len(self._beside[at]), termini[keys[at]])
            for at, km in self._chainage(keys).items()
        }

    def _chainage(self, keys: dict[str, str]) -> dict[str, float | None]:
        """Lists the stations branch by branch, with km that count up from the first end.

        A file's km belong to their row. Only their differences hold all over a network.
        """
        every = [stretch.km for near in self._beside.values() for stretch in near.values()]
        measured = all(km is not None and km <= KM.most for km in every)
        found: dict[str, float] = {}
        for root in sorted(self._beside, key=lambda at: len(self._beside[at]) > 1):
            first = next(iter(self._beside[root].values()))
            origin = first.start_km if first.start.key == keys[root] else None
            waiting = deque([(root, origin or 0.0)])
            while waiting:
                at, km = waiting.popleft()
                if at not in found:
                    found[at] = round(km, 3)
                    near = reversed(self._beside[at].items())
                    waiting.extendleft((other, km + (s.km or 0)) for other, s in near)
        measured = measured and any(every) and all(abs(km) <= KM.most for km in found.values())
        return {at: km if measured else None for at, km in found.items()}

    def _halts(self, given: Iterable[str]) -> set[str]:
        """Takes a station's id in any case, or its name."""
        names = {folded(text): p.id for p in self.places.values() for text in (p.name, p.id)}
        halts = set()
        for text in filter(None, map(str.strip, given)):
            if not (found := text if text in self.places else names.get(folded(text))):
                raise unknown("halts", text, self.places)
            halts.add(found)
        needed = [place for place in self.places.values() if place.id in halts and place.needs_desk]
        if needed:
            causes = [say(_END if p.neighbours == 1 else _JUNCTION, station=p.name) for p in needed]
            raise Malformed("halts", Problems(causes).cause)
        return halts

    def _chains(self, halts: Collection[str]) -> Iterator[list[str]]:
        """Yields the stations of each section, from one desk over its halts to the next."""
        walked: set[tuple[str, str]] = set()
        # The halts come last. One that no desk has led to lies on a ring that has none.
        for start in sorted(self.places, key=lambda at: at in halts):
            for second in self._beside[start]:
                if (start, second) in walked:
                    continue
                chain = [start, second]
                while chain[-1] in halts and chain[-1] != start:
                    chain += self._beside[chain[-1]].keys() - {chain[-2]}
                if chain[-1] == start:
                    stations = _some([self.places[at].name for at in chain[1:]])
                    raise Malformed("halts", say(_LOOP, stations=stations))
                walked.update(pairwise(chain), pairwise(chain[::-1]))
                yield chain

    def _place(self, at: str, km: float | None) -> dict[str, Any]:
        return {"id": at, "name": self.places[at].name} | ({} if km is None else {"km": km})

    def _ground(self, chain: list[str]) -> dict[str, Any]:
        """Gives a section its halts, and its length where the km of its ends do not."""
        found: dict[str, Any] = {"posts": [chain[0], chain[-1]]}
        start, end = self.places[chain[0]].km, self.places[chain[-1]].km
        kms: Sequence[float | None] = [None] * len(chain)
        if start is not None and end is not None:
            run = list(
                accumulate((self._beside[a][b].km or 0 for a, b in pairwise(chain)), initial=0.0)
            )
            if abs(abs(end - start) - run[-1]) > 0.005:
                found["length"] = round(run[-1], 3)
            way = 1 if "length" in found or start <= end else -1
            kms = [round(start + way * km, 3) for km in run]
        halts = [self._place(at, km) for at, km in zip(chain, kms, strict=True)][1:-1]
        return found | ({"halts": halts} if halts else {})

    def line(
        self,
        halts: Iterable[str] = (),
        system: str = "",
        options: Mapping[str, bool] | None = None,
        /,
        **fields: str,
    ) -> ProposedLine:
        """`fields` are those of a description, such as `name` and `kind`. Raises `Malformed`.

        Each section gets those of the `options` that suit its system and its track.
        """
        chosen = SYSTEMS[read_fields([SYSTEM], {"system": system or self.system})["system"]]
        without_desk = self._halts(halts)
        notes = [say(_LEFT_OUT, stations=_some(self.left_out))] if self.left_out else []
        sections: dict[str, dict[str, Any]] = {}
        unworkable = defaultdict(list)
        for chain in self._chains(without_desk):
            name = " – ".join(self.places[at].name for at in (chain[0], chain[-1]))
            double = [self._beside[a][b].tracks > 1 for a, b in pairwise(chain)]
            track = DOUBLE if all(double) else SINGLE
            if any(double) and track == SINGLE:
                notes.append(say(_NARROWS, section=name))
            if track not in chosen.tracks:
                unworkable[track].append(name)
            key = stem = f"{chain[0][:28]}-{chain[-1][:28]}"
            for number in range(2, len(sections) + 2):
                key = f"{stem}-{number}" if key in sections else key
            worked_by = chosen if track in chosen.tracks else TELEPHONE
            sections[key] = {
                "id": key,
                "system": worked_by.name,
                "track": track,
                **worked_by.settings(track, options or {}),
                **self._ground(chain),
            }
        for track, names in unworkable.items():
            words = {"system": SYSTEM.word(chosen.name), "track": TRACK.word(track)}
            notes.append(say(_OTHER_SYSTEM, sections=_some(names), **words))
        description = {
            "name": self.name,
            "kind": self.kind,
            **{name: value for name, value in fields.items() if value},
            "posts": [
                self._place(p.id, p.km) for p in self.places.values() if p.id not in without_desk
            ],
            "sections": list(sections.values()),
        }
        read_layout(description)
        return ProposedLine(description, notes)
