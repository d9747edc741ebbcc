"""What a closed track leaves in the fault register and the book of orders."""

import pytest

from blockbook.journal.verification import rebuild, verify
from tests.alerts.running import worked
from tests.api.calls import Api, bearer
from tests.railway import new_line, new_person
from tests.rules.bench import TRAIN_7
from tests.series.bench import through

pytestmark = pytest.mark.django_db

CLOSE = ("p1 close_track purpose=failed_train", "p2 agree_closing")
IN_A_SERIES = (*through("ns-2", "a", 7), "a close_track text=x", "b agree_closing")


@pytest.mark.parametrize(
    ("name", "steps", "post", "repair"),
    [
        ("coupled", (*TRAIN_7[:9], *CLOSE), "p2", "repair"),
        ("ns-2", [f"{step} towards=b" for step in IN_A_SERIES], "b", "repair"),
        ("ns-2", [f"{step} towards=b" for step in IN_A_SERIES], "b", "repair part=block"),
    ],
)
def test_the_seal_is_an_alert_and_a_row_until_its_repair(name, steps, post, repair):
    line, api = new_line(name), Api(bearer())

    def standing():
        assert verify(line.pk)
        before = api.rows("/lines/line/faults/"), api.get("/lines/line/state/").json()
        rebuild(line.pk)
        rows = api.rows("/lines/line/faults/")
        assert [row["seq"] for row in rows] == [row["seq"] for row in before[0]]
        assert api.get("/lines/line/state/").json()["sections"] == before[1]["sections"]
        alerts = [alert.kind for alert in line.alerts.open()]
        return [(row["kind"], row["post"], row["state"]) for row in rows], alerts

    worked(line, *steps, f"{post} report_fault part=bell", f"{post} repair part=bell")
    bell = ("report", post, "repaired")
    assert standing() == ([("closing", post, "open"), bell], ["seal_broken"])
    worked(line, f"{post} {repair}")
    assert standing() == ([("closing", post, "repaired"), bell], [])


def test_closing_a_track_at_rest_needs_no_repair():
    line = worked(new_line(), *CLOSE)
    assert not line.faults.exists()


def test_an_admission_is_a_numbered_order_with_a_form(client):
    line = new_line("telephone")
    worked(line, "p1 issue_order form=378 train=1", *CLOSE, "p1 admit train=W1")
    worked(line, "p1 admit train=W2 warned=true")
    api, book = Api(bearer()), "/lines/line/posts/p1/books/orders/"
    rows = api.rows(book)
    assert [(row["number"], row["train"]) for row in rows] == [(1, "1"), (2, "W1"), (3, "W2")]
    assert api.rows(book.replace("p1", "p2")) == []
    client.force_login(new_person("viewer", line, "viewer"))
    form = client.get(f"{book}{rows[-1]['seq']}/").text
    for words in ("No. 3", "Order to run on sight", "Also inside, and warned: W1."):
        assert words in form
    assert verify(line.pk)
