"""Assembles docs/operations.md."""

from collections.abc import Iterator

from blockbook.manual import diagrams, tables, works
from interlock.engine.catalogue import POST_STEPS, SECTION_STEPS
from interlock.systems import SYSTEMS
from interlock.systems.coupled import COUPLED
from interlock.systems.telephone import TELEPHONE

INTRODUCTION = """\
`manage.py manual` writes this page from the rules' declarations. Change those, not the page.

An operation is accepted when all that it needs holds. A refusal gives the code and the rule of the
first need that does not. Any operation may also carry `time`, `train` and `text`.
[The rules](rules.md) explains them, and [the proof](proof.md) says what they guarantee."""

FAULTS = """\
P is the post that the train leaves, and Q the post that it runs to. In a remedy, *here* is the post
that reported the fault or gives the release back, and *there* is the other."""

WORKS = """\
`open_works` takes an article, and a lever or a piece of equipment. Together they give the kind of
work, and that gives the protection. Where there is a *near* and a *far* kind, `near` chooses."""


def _diagram(system: str) -> Iterator[str]:
    if system == TELEPHONE.name:
        yield "The states of one track, and which end gives each announcement."
        yield diagrams.announcements()
    else:
        yield "One train's passage. Each state lists the windows and signals that are not normal."
        yield diagrams.passage(system)


def _parts() -> Iterator[str]:
    yield from ("# Operations", INTRODUCTION)
    for system in SYSTEMS.values():
        yield f"## {system.label}"
        yield f"System `{system.name}`, on {' or '.join(system.tracks)} track."
        yield from _diagram(system.name)
        like = next(s for s in SYSTEMS.values() if s.drawing == system.drawing)
        if like is not system:
            yield f"It has the operations of `{like.name}`, with these added or in their place."
        own = (s for s in system.steps if like is system or like.by_op.get(s.op) is not s)
        yield tables.operations(own)
        if system.name == COUPLED.name:
            yield from ("### Faults and remedies", FAULTS, tables.faults())
            yield "The answer to a report under art. 419 a, or giving a release back, starts these."
            yield tables.further_remedies()
    yield from ("## On any section", tables.operations(SECTION_STEPS.values()))
    yield from ("## At any post", tables.operations(POST_STEPS.values()))
    yield from ("## Works", WORKS, works.articles())
    yield from ("### Kinds of work", works.kinds(), "### Checks", works.checks())


def operations_page() -> str:
    return "\n\n".join(_parts()) + "\n"
