"""An invented installation that uses a little of everything."""

import shlex
from datetime import UTC, datetime, timedelta
from importlib.resources import files

from blockbook.alerts.acknowledgements import acknowledge
from blockbook.evidence.jobs import make_checkpoints
from blockbook.journal.line_changes import change_line
from blockbook.journal.writer import enter
from blockbook.people.rights import Rights
from blockbook.people.tokens import issue_token
from blockbook.timetables import plan
from interlock import Role
from tests.railway import INSTRUCTOR, description, new_line, new_person
from tests.scenario_words import typed_fields

DESCRIPTION = files("blockbook.demo") / "line.toml"
MORNING = datetime(2025, 6, 2, 6, tzinfo=UTC)
LEAVING = ("a clear_signal", "a train_passes train=1", "a replace_signal", "a block")


def play(line, *steps, rights=INSTRUCTOR, **defaults):
    for step in steps:
        post, op, *words = shlex.split(step.removeprefix("refused "))
        operation = defaults | {"post": post, "op": op} | typed_fields(words)
        entry = enter(line.pk, rights, [operation]).entries[0]
        assert bool(entry.record.refused) == step.startswith("refused "), step


def run():
    """Gives the secret of an administrator's token."""
    live = new_line("telephone", id="telephone", kind="live")
    for post in ("p1", "p2"):
        person = new_person(f"signaller-{post}", live, "signaller")
        play(live, f"{post} sign_on", rights=Rights(person.actor, frozenset({Role.SIGNALLER})))
    new_person("administrator", is_admin=True)
    calls = (
        plan.Call(p, at, at) for p, at in [("p1", MORNING), ("p2", MORNING + timedelta(hours=1))]
    )
    plan.store(live, MORNING.date(), [plan.Train("3020", tuple(calls))], "invented")
    # Paused, so that nothing is ever sent from a copy of the sample.
    live.endpoints.create(
        url="https://receiver.invalid/hook", secret="whsec_" + "A" * 32, cursor=0, active=False
    )

    coupled = new_line("coupled", id="coupled")
    play(coupled, "p1 A train=1", "p2 B train=1", "p2 unblock")
    play(coupled, "p1 report_fault part=receiver text=Stiff.", "p1 break_seal part=receiver")
    acknowledge(coupled, INSTRUCTOR, coupled.alerts.first().pk)

    for system in ("ns-1", "ns-2", "ns-3"):
        asking = ("a ask_unblock", "m unblock") if system == "ns-3" else ()
        play(new_line(system, id=system), *asking, *LEAVING, towards="b")

    works = new_line("frame", id="works")
    play(works, "p1 remark text='Gelée, 3° ☃'", "p1 correction entry=1 text='2° was meant.'")
    change_line(
        works, INSTRUCTOR, description("frame", id="works", kind="training") | {"name": "Works"}
    )
    play(
        works,
        *("refused p1 C train=7", "p1 A train=7", "p2 B train=7", "p1 C train=7"),
        "p1 open_works article=103 lever=25 text='Renewing the rodding.'",
        "p1 acknowledge_works lever=25",
        "p1 send_message form=set_points lever=25 position=normal signal=29 train=9 number=5",
    )
    make_checkpoints()
    return issue_token("Sample", Role.ADMINISTRATOR)
