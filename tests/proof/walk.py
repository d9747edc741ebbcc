"""A seeded random walk over a whole mixed line, against the physical model of the proof.

It lives with the tests because the rules package holds no randomness.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from random import Random

from interlock import Actor, Refusal, at_rest, decide, evolve, read_layout
from interlock.engine.catalogue import declarations
from interlock.engine.meanings import cite
from interlock.post.frame.kinds import CHECKS
from interlock.proof import closing, frame
from interlock.proof.attempts import TRAINS, attempts
from interlock.proof.case import Case, Together, every
from interlock.proof.closed_track import WithClosures
from interlock.proof.series import BySignals
from interlock.proof.two_posts import BetweenTwoPosts
from interlock.proof.zugmeldung import ByTrainMessages


def tied(lever, works, needs=None):
    return {"id": lever, "kind": "signal", "works": works, "needs": needs or {}}


def junction(rear, ahead):
    """Both block signals of the post lead over points 25."""
    return [
        {"id": "25", "kind": "points"},
        tied("7", f"{rear}:block", {"25": "normal"}),
        tied("8", f"{ahead}:block", {"25": "reverse"}),
        tied("9", f"{ahead}:end"),
    ]


JUNCTION = {"7": {"25": "normal"}, "8": {"25": "reverse"}, "9": {}}
POSTS = {
    "a": {"levers": [*frame.LEVERS, tied("7", "ab:block")]},
    "b": {"levers": junction("ab", "bc")},
    "c": {"levers": junction("bc", "ce")},
    "d": {"split_button": True},
    "e": {"levers": junction("ce", "eg")},
    **{post: {} for post in "fgijklmn"},
    "h": {"coupling": "bridge"},
}
ROUTES = {"a": {**frame.ROUTES, "7": {}}, "b": JUNCTION, "c": JUNCTION, "e": JUNCTION}
SECTIONS = (
    ("ab", "telephone", "single"),
    ("bc", "coupled", "single"),
    ("cde", "ns-2", "double"),
    ("efg", "ns-1", "double"),
    ("ghij", "ns-3", "double"),
    ("jk", "telephone", "double"),
    ("kl", "zugmeldung", "single"),
    ("lm", "zugmeldung", "double"),
    ("mn", "zugmeldung", "single"),
)
OPTIONS = {"mn": {"departures": False}}
LAYOUT = read_layout(
    {
        "posts": [{"id": post, "km": km, **POSTS[post]} for km, post in enumerate(sorted(POSTS))],
        "sections": [
            {"id": posts[0] + posts[-1], "system": system, "track": track, "posts": [*posts]}
            | OPTIONS.get(posts, {})
            for posts, system, track in SECTIONS
        ],
    }
)
DAY = "1999-09-01"


def trains_of(section):
    mishaps = {"slips": True, "failures": True}
    if section.system.startswith("ns"):
        return [BySignals(LAYOUT, section, end, **mishaps) for end in section.ends]
    model = ByTrainMessages if section.system == "zugmeldung" else BetweenTwoPosts
    return [model(LAYOUT, section, **mishaps)]


def models():
    for section in LAYOUT.sections.values():
        yield from map(WithClosures, trains_of(section))
    yield from (frame.ByTheOfficer(LAYOUT.posts[post], routes) for post, routes in ROUTES.items())


def on_a_section(section):
    at = {"post": section.posts, "section": [section.id]}
    series = section.system.startswith("ns")
    way = {"towards": section.ends if series else [None], "train": TRAINS}
    # The other orders are nearly always accepted, and would crowd out those for the block signal.
    signals = ["block"] * 8 + ["hand"] + ([] if series else ["end"])
    yield from every("issue_order", **at, **way, form=["422"], signal=signals)
    yield from every("issue_order", **at, **way, form=["378"])
    yield from every("withdraw_order", **at, **way)
    yield from every("renumber", **at, train=TRAINS, becomes=TRAINS)
    yield from every("correction", **at, entry=[1], text="x", untrue=[None, True])
    yield from every("report_bad_track", **at, km=[None, LAYOUT.posts[section.posts[1]].km])
    (told,) = declarations()["tell_of_bad_track"][0].fields
    yield from every("tell_of_bad_track", **at, told=told.choices)
    yield from every("start_track_work", **at, necessary=[None, True])
    for op in ("place_caution_signals", "place_speed_boards", "lift_restriction"):
        yield from every(op, **at, text="x")
    for trains in trains_of(section):
        yield from ({**each, "section": section.id} for each in closing.requests(trains))


def in_a_frame(post):
    levers, at = LAYOUT.posts[post].levers, {"post": [post]}
    kinds = {"points": ("102", "103", "104", "110"), "bolt": ("105",), "signal": ("109", "114")}
    yield from every("move_lever", **at, lever=levers, to=frame.POSITIONS)
    for lever in levers.values():
        yield from every("open_works", **at, lever=[lever.id], article=kinds.get(lever.kind, ()))
    yield from every("open_works", **at, equipment=["pedal"], article=["111"])
    for named in ({"lever": levers}, {"equipment": ["pedal"]}):
        yield from every("acknowledge_works", **at, **named)
        yield from every("close_works", **at, **named, agrees=[None, True])
        moves = levers if "lever" in named else [None]
        yield from every("authorise", **at, **named, moves=moves, checks=[",".join(CHECKS)])
    worked = [lever.id for lever in levers.values() if lever.kind in ("points", "bolt")]
    about = {**at, "lever": worked, "signal": ROUTES[post], "number": frame.NUMBERS}
    asking = ("set_points", "bolt_points")
    yield from every("send_message", **about, form=asking, position=frame.POSITIONS, train="1")
    yield from every("send_message", **about, form=("lever_restored", "bolt_restored"))
    yield from every("send_message", **at, form=["free"], text="x", number=frame.NUMBERS)
    yield from every("reply_message", **at, answers=frame.NUMBERS, number=[9])
    untied = [signal for signal in ROUTES[post] if not levers[signal].section]
    yield from every("issue_order", **at, form=["422"], train=TRAINS, signal=untied)


def at_a_post(post):
    at, batch = {"post": [post]}, {"batch": "b", "count": [2]}
    for op in ("remark", "safety_notice", "sign_off", "relieve"):
        yield from every(op, **at, text="x")
    yield from every("sign_on", **at, acknowledged=[True])
    for op in ("countersign", "close_day"):
        yield from every(op, **at, date=[DAY])
    yield from every("stock_detonators", **at, batch="b", model="m", count=[12], delivered=[DAY])
    for op in ("use_detonators", "test_detonators", "withdraw_detonators", "report_dud"):
        yield from every(op, **at, **batch)


def pools():
    """Group the attempts by section or post, and then by operation."""
    requests = [
        *(request for section in LAYOUT.sections.values() for request in on_a_section(section)),
        *(request for post in ROUTES for request in in_a_frame(post)),
        *at_a_post("k"),
    ]
    found = list(attempts(Case(LAYOUT, None, requests=tuple(requests))))
    for section in LAYOUT.sections.values():
        samples = {"towards": section.ends, "subject": section.posts, "wrong_line": (True,)}
        alone = replace(LAYOUT, sections={section.id: section})
        for each in attempts(Case(alone, None, samples)):
            found.append(replace(each, words=f"{each.words} section={section.id}"))
    grouped = defaultdict(lambda: defaultdict(list))
    for each in found:
        grouped[each.operation.section or each.operation.post][each.operation.op].append(each)
    # Art. 419 a needs one report out of many, at one moment, so that report comes up more often.
    reports = grouped["bc"]["report_fault"]
    reports += [each for each in reports if "part=receiver" in each.words] * 6
    return grouped


MODEL, POOLS = Together(tuple(models())), pools()
PLACES = [*POOLS, *LAYOUT.sections, "bc", "bc"]
"""The sections come up more often than the posts, and the coupled one has the longest rounds."""
SELDOM = {
    **dict.fromkeys(("stop_traffic", "correction", "report_bad_track", "open_works"), 0.02),
    "close_track": 0.03,
    **dict.fromkeys(("report_fault", "withdraw_acceptance", "X", "refuse", "renumber"), 0.05),
    **dict.fromkeys(("clocks_corrected", "post_notice", "set_fog", "withdraw_switch"), 0.2),
    **dict.fromkeys(("cancel", "propose_switch"), 0.3),
}
"""These are nearly always accepted, and would keep the trains from getting anywhere."""
SIGNALLER = Actor("1", "A signaller")


class Walk:
    def __init__(self, seed, only=""):
        """`only` keeps the walk to one section or post, however long the line grows."""
        self.random, self.only = Random(seed), only
        self.line, self.world = at_rest(LAYOUT), MODEL.start()
        self.view = MODEL.look(self.line)
        self.sequence, self.accepted, self.citable = [], Counter(), {}

    @property
    def never_accepted(self):
        return set(declarations()) - set(self.accepted)

    def _try(self, attempt):
        """Take the step if the book accepts it and it is true."""
        operation = replace(attempt.operation, actor=SIGNALLER)
        if operation.cited:
            operation = replace(
                operation, cited=self.citable.get((operation.post, operation.section))
            )
        event = decide(LAYOUT, self.line, operation)
        if isinstance(event, Refusal):
            return False
        line = evolve(LAYOUT, self.line, event)
        view = MODEL.look(line)
        if (world := MODEL.after(self.world, operation, view)) is None:
            return False
        self.line, self.world, self.view = line, world, view
        self.sequence.append(attempt.words)
        self.accepted[operation.op] += 1
        if (cited := cite(LAYOUT, event, True)).took_off:
            self.citable[operation.post, operation.section] = cited
        return True

    def _operate(self):
        # The walk lingers where an operation has yet to be accepted.
        wanting = [
            place for place, pool in POOLS.items() if not pool.keys() <= self.accepted.keys()
        ]
        pool = POOLS[self.only or self.random.choice([*PLACES, *wanting * 4])]

        def turn(op):
            weight = SELDOM.get(op, 1) * (1 if self.accepted[op] else 20)
            return self.random.expovariate(weight)

        # A seldom operation waits even if nothing else is possible, since a driver may yet move.
        for wait, op in sorted((turn(op), op) for op in pool):
            some = self.random.sample(pool[op], min(len(pool[op]), 12))
            if wait > 2 or any(map(self._try, some)):
                return

    def step(self):
        """Let a driver move or a post act, and return any breach."""
        moves = list(MODEL.moves(self.world, self.view)) if self.random.random() < 0.15 else []
        # A failed train holds its track up until it is closed, so few trains fail.
        moves = [move for move in moves if "fails" not in move[0] or self.random.random() < 0.03]
        if moves:
            words, self.world = self.random.choice(moves)
            self.sequence.append(f"# {words}")
        else:
            self._operate()
        return MODEL.breach(self.world, self.view)
