from datetime import date

import pytest
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.test.utils import CaptureQueriesContext
from drf_spectacular.generators import SchemaGenerator

from blockbook.journal.models import Backfill
from blockbook.journal.verification import Broken, rebuild, verify
from tests.api.calls import ROOT, Api, bearer, problem
from tests.api.test_schema import faults as schema_faults
from tests.faults.cases import GIVING_BACK, RELEASE_IN_ERROR, STUCK_RECEIVER, play
from tests.railway import new_line, work

FAULTS = "/lines/line/faults/"


@pytest.fixture
def api(db):
    return Api(bearer())


def ops(entries):
    return [entry["op"] for entry in entries]


def test_a_report_has_its_article_its_seals_and_its_steps(api, line):
    play(line, *STUCK_RECEIVER, "p1 open_block_signal")
    (row,) = api.rows(FAULTS)
    place = [row[name] for name in ("section", "post", "part", "article", "state", "reported_by")]
    assert place == ["s", "p1", "receiver", "419 b", "open", "Instructor"]
    assert row["description"].endswith("(Art. 419 b) Stiff.")
    assert ops(row["steps"]) == ["break_seal", "understood", "hand_operate"]
    assert [(seal["post"], seal["part"]) for seal in row["seals_broken"]] == [("p1", "receiver")]
    assert row["repair"] is None


def test_a_repair_closes_its_part_or_else_all_and_a_refused_one_nothing(api, line):
    play(line, "p1 report_fault part=bell", "p2 report_fault part=bell")
    play(line, "p2 report_fault part=control", "p1 repair part=bell")
    assert work(line, "p1", "repair").record.refused
    assert api.column(FAULTS, "state") == ["repaired", "repaired", "open"]
    play(line, "p1 understood", "p1 repair text=Cleaned.")
    assert [row["repair"]["text"] for row in api.rows(FAULTS)] == [None, None, "Cleaned."]
    assert verify(line.pk)


def test_the_answer_to_telephone_block_belongs_to_the_report_that_began_it(api, line):
    play(line, *STUCK_RECEIVER[:5], "p2 report_fault part=sender", "p1 report_fault part=control")
    play(line, "p1 understood")
    taken = [(row["article"], ops(row["steps"])) for row in api.rows(FAULTS)]
    assert taken == [("419 b", ["break_seal"]), ("418", ["understood"]), ("418", [])]


def test_a_release_in_error_is_no_fault_but_the_seal_of_giving_it_back_needs_a_repair(api, line):
    play(line, *RELEASE_IN_ERROR, *GIVING_BACK)
    report, seal = api.rows(FAULTS)
    assert (report["state"], report["out_of_order_seconds"]) == ("no_fault", None)
    assert (seal["kind"], seal["post"], seal["state"]) == ("seal", "p2", "open")
    assert ops(seal["seals_broken"]) == ["break_seal"]
    play(line, "p1 report_fault part=receiver", *RELEASE_IN_ERROR[1:], *GIVING_BACK, "p1 repair")
    assert api.column(FAULTS, "state") == ["no_fault", "repaired"] * 2
    assert [len(steps) for steps in api.column(FAULTS, "steps")] == [2, 4] * 2


def test_time_out_of_order_runs_between_the_written_times(api, db):
    line = new_line("telephone")
    play(line, "p1 report_fault part=Lamp time=2024-06-01T08:00:00Z", "p1 report_fault")
    play(line, "p1 repair part=lamp time=2024-06-01T09:30:00Z")
    lamp, unnamed = api.rows(FAULTS)
    assert (lamp["part"], lamp["article"], lamp["out_of_order_seconds"]) == ("lamp", None, 5400)
    assert (unnamed["part"], unnamed["state"]) == (None, "open")


def test_filters_and_pages(api, db):
    line = new_line("charleroi-couvin")
    play(line, "charleroi report_fault part=lamp time=2024-06-01T22:30:00Z")
    play(line, "couvin report_fault part=bell", "charleroi report_fault part=bell")
    play(line, "charleroi repair")
    for query, seqs in {
        "limit=1": [1, 2, 3],
        "post=couvin": [2],
        "part=Bell": [2, 3],
        "state=open": [2],
        "date=2024-06-02": [1],
        "section=s1&part=bell": [3],
    }.items():
        assert api.column(f"{FAULTS}?{query}", "seq") == seqs
    for name in ("state", "date"):
        assert problem(api.get(f"{FAULTS}?{name}=soon"), 400)["field"] == name


def test_answers_match_the_schema_and_cost_no_query_a_row(api, line):
    def queries():
        with CaptureQueriesContext(connection) as made:
            api.get(FAULTS)
        return len(made)

    play(line, *RELEASE_IN_ERROR)
    api.get(FAULTS)
    for_one = queries()
    play(line, *GIVING_BACK, "p1 repair", *STUCK_RECEIVER)
    assert queries() == for_one
    schema = SchemaGenerator().get_schema(public=True)
    answer = schema["paths"][f"{ROOT}/lines/{{line}}/faults/"]["get"]["responses"]["200"]
    content = answer["content"]["application/json"]
    assert schema_faults(schema, content, api.get(FAULTS).json()) == []


@pytest.mark.parametrize(
    "changes",
    [{"state": "repaired"}, {"closed_seq": 7}, {"step_seqs": []}, {"day": date(2001, 1, 1)}, None],
)
def test_a_changed_register_is_found_and_a_rebuild_mends_it(line, changes):
    play(line, *STUCK_RECEIVER)
    line.faults.update(**changes) if changes else line.faults.all().delete()
    with pytest.raises(Broken, match=r"^entry 4: .* the fault register"):
        verify(line.pk)
    rebuild(line.pk)
    assert verify(line.pk).seq == 7


def test_an_upgrade_fills_the_register_from_the_journal(line):
    play(line, *STUCK_RECEIVER)
    line.faults.all().delete()
    Backfill.objects.filter(table="faults_fault").delete()
    emit_post_migrate_signal(0, False, "default")
    assert verify(line.pk).seq == 7
