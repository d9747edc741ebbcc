import pytest
from django.db import OperationalError

from blockbook.journal.archiving import archive
from tests.api.calls import OFFER, REMARK, Api, bearer, problem
from tests.railway import INSTRUCTOR

ONE, BATCH, JOURNAL = (f"/lines/line/{r}/" for r in ("operations", "operations/batch", "journal"))
KEY = {"Idempotency-Key": "key"}
pytestmark = pytest.mark.usefixtures("line")


def test_an_accepted_operation_answers_with_its_entry(api):
    response = api.post(ONE, OFFER | {"train": " ic 20 ", "time": "2024-06-01T08:05"})
    entry = response.json()
    assert response.status_code == 201
    assert (entry["seq"], entry["train"], entry["actor"]) == (1, "IC 20", "Integration")
    assert (entry["time"], entry["flags"]) == ("2024-06-01T08:05:00+02:00", ["late"])
    assert api.rows(JOURNAL) == [entry]


def test_a_refusal_gives_its_article_and_stands_in_the_journal(api):
    refusal = problem(api.post(ONE, {"op": "open_block_signal", "post": "p1"}), 409)
    (kept,) = api.rows(JOURNAL)
    assert "art. 405" in refusal["rule"]
    assert kept["outcome"] == "refused"
    assert all(kept[name] == refusal[name] for name in ("seq", "code", "rule", "detail"))


def test_a_refused_movement_points_to_stopping_traffic(api):
    assert problem(api.post(ONE, OFFER | {"op": "train_enters"}), 409)["offers"] == ["stop_traffic"]


def test_a_batch_stops_at_its_first_refusal(api):
    answer = api.post(BATCH, {"operations": [OFFER, OFFER, REMARK]}).json()
    assert [entry["seq"] for entry in answer["entries"]] == [1]
    assert (answer["refusal"]["status"], answer["refusal"]["seq"]) == (409, 2)
    assert api.column(JOURNAL, "outcome") == ["accepted", "refused"]


def test_a_malformed_batch_names_the_place_and_enters_nothing(api):
    response = api.post(BATCH, {"operations": [OFFER, OFFER | {"time": "25:00"}]})
    assert problem(response, 400)["field"] == "operations[1].time"
    assert api.rows(JOURNAL) == []


def test_a_batch_holds_from_none_to_a_thousand(api):
    assert api.post(BATCH, {"operations": []}, **KEY).json() == {"entries": [], "refusal": None}
    assert problem(api.post(BATCH, {"operations": [REMARK] * 1001}), 400)["field"] == "operations"
    assert len(api.post(BATCH, {"operations": [REMARK] * 1000}).json()["entries"]) == 1000


@pytest.mark.parametrize(
    ("path", "body"),
    [(ONE, OFFER), (ONE, OFFER | {"op": "B"}), (BATCH, {"operations": [REMARK, OFFER, OFFER]})],
)
def test_a_retry_gets_the_first_answer_and_adds_nothing(api, path, body):
    first = api.post(path, body, **KEY)
    api.post(ONE, REMARK)
    before = api.rows(JOURNAL)
    again = api.post(path, dict(reversed(body.items())), **KEY)
    assert (again.status_code, again.json()) == (first.status_code, first.json())
    assert api.rows(JOURNAL) == before


def test_a_key_is_for_one_request(api):
    batch = {"operations": [OFFER]}
    api.post(BATCH, batch, **KEY)
    assert problem(api.post(BATCH, {"operations": [REMARK]}, **KEY), 422)["code"] == "key_reused"
    problem(api.post(ONE, batch, **KEY), 422)


def test_each_caller_has_keys_of_its_own(api):
    api.post(ONE, REMARK, **KEY)
    assert Api(bearer()).post(ONE, REMARK, **KEY).json()["seq"] == 2


def test_a_malformed_request_does_not_use_up_its_key(api):
    problem(api.post(ONE, {}, **KEY), 400)
    assert api.post(ONE, OFFER, **KEY).status_code == 201


def test_a_lost_database_is_told_apart_from_a_fault(api, monkeypatch):
    def lost(*args, **kwargs):
        raise OperationalError

    assert api.client.get("/healthz").status_code == 200
    monkeypatch.setattr("django.db.backends.utils.CursorWrapper.execute", lost)
    responses = api.post(ONE, OFFER), api.client.get("/healthz")
    monkeypatch.undo()
    assert problem(responses[0], 503)["code"] == "unavailable"
    assert responses[1].status_code == 503


def test_a_retry_gets_its_first_answer_after_the_line_is_archived(api, line):
    path, key = "/lines/line/operations/", {"Idempotency-Key": "k"}
    first = api.post(path, REMARK, **key)
    archive(line.pk, INSTRUCTOR)
    again = api.post(path, REMARK, **key)
    assert (again.status_code, again.json()) == (201, first.json())
    problem(api.post(path, REMARK, **{"Idempotency-Key": "other"}), 403)
