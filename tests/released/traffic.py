"""An invented installation that uses a little of everything."""

import shlex
from datetime import UTC, datetime, timedelta
from importlib.resources import files

from blockbook.alerts.acknowledgements import acknowledge
from blockbook.evidence.jobs import make_checkpoints
from blockbook.journal.line_changes import change_line
from blockbook.journal.writer import enter
from blockbook.lines.models import Line
from blockbook.meetings import codes, guests
from blockbook.people.rights import Rights
from blockbook.people.tokens import issue_token
from blockbook.timetables import plan
from blockbook.training.fresh_start import fresh_start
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


def put_slips_right():
    play(
        new_line("telephone", id="slips"),
        *("p1 A train=1", "p2 B train=1", "p1 C train=1", "p2 Cz train=1"),
        "p2 D train=1 complete=true",
        "p2 correction entry=5 text='Pressed by mistake.' untrue=true",
        *("p1 confirm_clear empty=true", "p2 confirm_clear empty=true"),
        "p1 resume_traffic text='The train has been seen.' reset=true",
        *("p1 A train=2", "p2 B train=2", "p1 renumber train=2 becomes=3"),
        *("p1 issue_order form=422 signal=block train=3", "p2 withdraw_acceptance train=3"),
        *("p1 withdraw_order train=3", "p1 cancel train=3", "p2 cancel_ack train=3"),
        "p2 close_day",
    )


def close_a_track():
    play(
        new_line("telephone-double", id="closed"),
        *("p1 close_track towards=p2 purpose=works_train", "p2 agree_closing towards=p2"),
        *("p1 admit towards=p2 train=W1", "p1 report_out towards=p2 train=W1 complete=true"),
        *("p1 reopen_track towards=p2", "p2 agree_reopening towards=p2"),
        *("p1 close_track towards=p2 purpose=shunt", "p2 agree_closing towards=p2"),
        *("p1 admit towards=p2 train=W2", "p1 A train=5 wrong_line=true", "p2 B train=5"),
        *("p1 issue_order form=422 signal=block train=5",),
    )


def hold_a_meeting():
    section = description("zugmeldung-short")["sections"][0] | {"halts": [{"id": "h", "km": 3}]}
    line = new_line("zugmeldung-short", id="meeting", kind="meeting", sections=[section])
    calls = (plan.Call(p, MORNING, MORNING, p != "h", "2", "Shunts.") for p in ("p1", "h", "p2"))
    plan.store(line, MORNING.date(), [plan.Train("101", tuple(calls), "Snt 10")], "invented")
    code = codes.issue(line)
    first = guests.join(code, None, "p1", name="Guest")
    guests.join(code, None, "p1", name="Guest", taken_from=first.actor.id)
    play(line, "p1 offer train=101", "p2 accept train=101", "p1 depart train=101")
    fresh_start(Line.objects.get(pk=line.pk), INSTRUCTOR, "06:00")
    play(line, "p1 offer train=101", "p2 refuse train=101", "p2 offer train=102")
    play(line, "p1 accept train=102", "p1 report_back train=102 complete=true")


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
    put_slips_right()
    close_a_track()
    hold_a_meeting()
    make_checkpoints()
    return issue_token("Sample", Role.ADMINISTRATOR)
