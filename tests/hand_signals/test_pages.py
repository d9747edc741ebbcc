"""The pages and the API."""

import pytest

from tests.railway import new_person, work

API = "/api/v1/hand-signals/"
STOCK = "/lines/line/posts/p1/detonators/"
BATCH = {"op": "stock_detonators", "batch": "<b>7", "model": "M2", "count": "20"}


@pytest.fixture
def admin(client, db):
    client.force_login(new_person("admin", is_admin=True))
    return client


def test_the_api_answers(admin):
    plan = admin.get(API + "cover/?km=12.4&track=single&attended=false").json()
    assert plan["signals"] == [11.4, 13.4]
    assert plan["detonators"] == [11.2, 11.19, 11.18, 13.6, 13.61, 13.62]
    assert admin.get(API + "cover/?km=12.4&attended=true").json()["detonators"] == []
    assert admin.get(API + "approach-board/?speed=90&gradient=-12").json()["metres"] == 940
    assert admin.get(API + "time-interval/?minutes=4").json()["signal"] == "stop"
    (train,) = admin.get(API + "head-and-tail/?vehicle=train").json()["results"]
    assert train["night"]["tail"] == "red_light"
    codes = admin.get(API + "codes/?q=-...").json()
    assert codes["results"][0]["sound_words"] == "one long, three short"
    assert "art. 130" in codes["in_doubt"]


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("cover/", "km"),
        ("cover/?km=nan", "km"),
        ("cover/?km=1&track=triple", "track"),
        ("cover/?km=1&attended=perhaps", "attended"),
        ("approach-board/?speed=130", "speed"),
        ("approach-board/?speed=90&gradient=1e999", "gradient"),
        ("codes/?q=%00", "q"),
    ],
)
def test_the_api_names_what_is_wrong(admin, query, field):
    answer = admin.get(API + query)
    assert (answer.status_code, answer.json()["field"]) == (400, field)


def test_only_for_those_signed_in(client, db):
    assert client.get(API + "cover/?km=1").status_code == 401
    assert client.get("/hand-signals/").status_code == 302


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("?km=12,4", "Stop signal at km 11.400"),
        ("?km=1&track=double&blocked=one", "from which side"),
        ("distances/?speed=90&gradient=-12", "940 m"),
        ("distances/?speed=130", "Above 120 km/h"),
        ("distances/?minutes=0", "Show stop"),
        ("head-and-tail/", "triangular opal lamp"),
        ("codes/", "Running on sight"),
        ("codes/?q=zebra", "No code"),
    ],
)
def test_pages(admin, page, words):
    assert words in admin.get("/hand-signals/" + page).text


def test_a_stop_with_a_km_carries_its_plan_to_the_desk(admin, line):
    assert "cover" not in work(line, "p1", "stop_traffic", reason="other").record.event.facts
    assert "To cover km" not in admin.get("/lines/line/posts/p2/").text
    work(line, "p1", "stop_traffic", reason="obstruction", km=12.4)
    assert "13.600, 13.610, 13.620" in admin.get("/lines/line/posts/p2/").text


def test_a_batch_is_stocked_once_and_a_slip_loses_nothing(admin, line):
    slip = admin.post(STOCK, BATCH | {"delivered": "2999-01-01"})
    assert slip.status_code == 400
    assert "yet to come" in slip.text
    assert 'value="M2"' in slip.text
    for _ in range(2):
        page = admin.post(STOCK, BATCH | {"delivered": "2019-01-01", "once": "k"}, follow=True)
        assert "In stock: 20" in page.text
    assert "Test overdue" in page.text
    assert "<b>7" not in page.text
    refused = admin.post(STOCK, {"op": "test_detonators", "batch": "<b>7", "count": "1"})
    assert refused.status_code == 409
    assert "at least 4" in refused.text


def test_a_viewer_only_looks(client, line):
    client.force_login(new_person("viewer", line, "viewer"))
    assert "Enter it" not in client.get(STOCK).text
    assert client.post(STOCK, BATCH | {"delivered": "2019-01-01"}).status_code == 403
