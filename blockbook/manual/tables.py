"""Markdown tables of the operations, the faults and the remedies."""

from collections.abc import Iterable, Sequence
from typing import Any

from interlock.model.fields import Choice, Field, YesNo
from interlock.model.rulebook import Guard, Step
from interlock.systems.coupled import fault_table, remedies

NOTHING = "–"


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (head, ["---"] * len(head), *rows)
    cells = ([cell.replace("|", r"\|") or NOTHING for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def _field(field: Field) -> str:
    text = f"`{field.name}`" + ("" if field.required else " (optional)")
    if isinstance(field, Choice):
        return f"{text}: {', '.join(field.choices)}"
    return f"{text}: true, false" if isinstance(field, YesNo) else text


def _need(guard: Guard[Any]) -> str:
    return f"{guard.needs} (`{guard.code}`; {guard.rule})"


def operations(steps: Iterable[Step[Any]]) -> str:
    rows = (
        (
            f"`{step.op}`",
            step.label,
            ", ".join(step.roles),
            "<br>".join(map(_field, step.fields)),
            "<br>".join(map(_need, step.guards)),
        )
        for step in steps
    )
    return table(("operation", "label", "role", "fields", "needs"), rows)


def _remedy(name: str) -> str:
    def step(task: remedies.Task) -> str:
        part = "the reported part" if task.part == remedies.THE_PART else f"`{task.part}`"
        ops = " or ".join(f"`{op}`" for op in task.ops)
        return f"{'here' if task.here else 'there'}: {ops}" + (f" on {part}" if task.part else "")

    tasks = remedies.REMEDIES[name]
    return "<br>".join(f"{number}. {step(task)}" for number, task in enumerate(tasks, 1))


def faults() -> str:
    fallback = "telephone block"
    rows = [
        (
            fault.article,
            f"`{fault.part}`",
            " or ".join(fault.by),
            fault.moment.words,
            fault.shows or "",
            _remedy(fault.article) if fault.article in remedies.REMEDIES else fallback,
        )
        for fault in fault_table.FAULTS
    ]
    otherwise = "any other moment, or during a remedy"
    rows.append(
        (f"{fault_table.ANY_OTHER} (ours)", "any of these", "P or Q", otherwise, "", fallback)
    )
    return table(("art.", "part", "reported by", "moment", "the window shows", "remedy"), rows)


def further_remedies() -> str:
    """List the remedies that no fault report starts."""
    reported = {fault.article for fault in fault_table.FAULTS}
    rows = ((name, _remedy(name)) for name in remedies.REMEDIES if name not in reported)
    return table(("remedy", "steps"), rows)
