import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from blockbook.faults.views import ON_A_PAGE
from tests.faults.cases import GIVING_BACK, RELEASE_IN_ERROR, STUCK_RECEIVER, play
from tests.railway import new_person

PAGE = "/lines/line/faults/"


@pytest.fixture
def technician(client, line):
    client.force_login(new_person("technician", line, "technician"))
    return client


def listed(response):
    rows = [row for repair in response.context["repairs"] for row in repair.rows]
    return [row.fault.opened_seq for row in (*rows, *response.context["closed"])]


def filled(response, **typed):
    """The first repair form, as a browser would send it."""
    form = response.context["repairs"][0].form
    return {field.name: field.value() or "" for field in form} | typed


def test_what_is_open_comes_first_and_filters_narrow_it(technician, line):
    play(line, "p2 report_fault part=telephone")
    play(line, *("p1 report_fault part=bell", "p1 repair part=bell") * ON_A_PAGE)
    assert listed(technician.get(PAGE))[:3] == [1, 50, 48]
    assert listed(technician.get(PAGE, {"page": 2})) == [2]
    for query in ({"post": "p2"}, {"part": "telephone"}, {"state": "open"}):
        assert listed(technician.get(PAGE, query)) == [1]
    for query in ({"date": "2001-01-01"}, {"date": "soon"}, {"part": "\0"}):
        assert "No fault report matches." in technician.get(PAGE, query).text
    assert "1 open" in technician.get("/lines/line/").text


def test_the_page_costs_no_query_a_row(technician, line):
    def queries():
        with CaptureQueriesContext(connection) as made:
            technician.get(PAGE)
        return len(made)

    play(line, "p1 report_fault part=bell")
    for_one = queries()
    play(line, *RELEASE_IN_ERROR, *GIVING_BACK, "p1 repair", *STUCK_RECEIVER)
    assert queries() == for_one


def test_a_seal_without_a_report_is_repaired_and_pressing_twice_enters_once(technician, line):
    play(line, *RELEASE_IN_ERROR, *GIVING_BACK)
    form = filled(technician.get(PAGE), text="Seal renewed.")
    assert [technician.post(PAGE, form).status_code for _ in range(2)] == [302, 302]
    assert line.entries.get(op="repair").record.role == "technician"
    assert "Seal renewed." in technician.get(PAGE).text
    assert not line.faults.open().exists()


def test_a_refusal_names_its_rule_keeps_the_text_and_can_be_tried_again(technician, line):
    play(line, "p1 report_fault part=control")
    refused = technician.post(PAGE, filled(technician.get(PAGE), text="New spring."))
    assert refused.status_code == 409
    assert all(words in refused.text for words in ("<cite>", "Due at Post 2", "New spring."))
    play(line, "p2 understood")
    assert technician.post(PAGE, filled(refused)).status_code == 302


def test_the_text_is_kept_when_somebody_else_was_first(technician, line):
    play(line, "p1 report_fault part=bell")
    form = filled(technician.get(PAGE), text="New clapper.")
    play(line, "p1 repair")
    page = technician.post(PAGE, form).text
    assert all(words in page for words in ("No such fault", "New clapper."))


def test_a_fault_that_the_technician_has_not_seen_is_not_closed(technician, line):
    play(line, "p1 report_fault part=control", "p2 understood")
    form = filled(technician.get(PAGE))
    play(line, "p2 report_fault part=sender")
    warned = technician.post(PAGE, form)
    assert (warned.status_code, line.faults.open().count()) == (412, 2)
    assert technician.post(PAGE, filled(warned)).status_code == 302


@pytest.mark.parametrize(
    "typed",
    [{"time": "soon"}, {"text": "x" * 2001}, {"extent": ""}, {"extent": "part:lamp"}, {"key": ""}],
)
def test_a_slip_in_the_form_enters_nothing(technician, line, typed):
    play(line, "p1 report_fault part=bell")
    assert technician.post(PAGE, filled(technician.get(PAGE), **typed)).status_code == 400
    assert not line.entries.filter(op="repair").exists()


def test_others_read_the_register_but_record_no_repair(technician, client, line):
    play(line, "p1 report_fault part=bell")
    form = filled(technician.get(PAGE))
    client.force_login(new_person("viewer", line, "viewer"))
    page = client.get(PAGE).text
    assert "Bell at Post 1" in page
    assert "Record the repair" not in page
    assert client.post(PAGE, form).status_code == 403
    client.force_login(new_person("outsider"))
    assert client.get(PAGE).status_code == 403
    assert line.faults.open().exists()
