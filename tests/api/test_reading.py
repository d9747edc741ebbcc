import pytest

from tests.api.calls import problem
from tests.railway import description, new_line, work


@pytest.fixture
def worked(db):
    line = new_line("charleroi-couvin")
    work(line, "ham", "A", section="s2", train="ic1", time="2024-06-01T08:00")
    work(line, "jamioulx", "B", section="s2", train="IC1", time="2024-06-01T08:05")
    work(line, "ham", "A", section="s3", train="2", time="2024-06-02T08:00")
    work(line, "ham", "B", section="s3", train="2")
    work(line, "ham", "remark", text="Fog.")
    work(line, "ham", "clocks_corrected", section="s2")
    work(line, "couvin", "stop_traffic", reason="runaway")


@pytest.mark.parametrize(
    ("path", "seqs"),
    [
        ("journal/?after=5", [6, 7]),
        ("journal/?post=jamioulx", [2]),
        ("journal/?train=ic1", [1, 2]),
        ("journal/?op=A&limit=1", [1, 3]),
        ("journal/?date=2024-06-02", [3]),
        ("journal/?outcome=refused&section=s3", [4]),
        ("posts/ham/books/block/?limit=2", [1, 2, 3, 5, 6]),
        ("posts/ham/books/block/?section=s3", [3, 5]),
        ("posts/ham/books/block/?date=2024-06-01", [1, 2]),
    ],
)
def test_a_list_is_filtered_on_every_page(api, worked, path, seqs):
    assert api.column(f"/lines/line/{path}", "seq") == seqs


def test_pages_hold_every_entry_once(api, worked):
    pages = [[row["seq"] for row in page] for page in api.pages("/lines/line/journal/?limit=3")]
    assert pages == [[1, 2, 3], [4, 5, 6], [7]]


def test_alerts_are_listed_open_or_closed(api, worked):
    def kinds(query):
        return api.column(f"/lines/line/alerts/?{query}", "kind")

    assert kinds("limit=1") == ["clock_discrepancy", "traffic_stopped"]
    assert kinds("open=true") == kinds("section=s7") == ["traffic_stopped"]
    assert kinds("open=false") == ["clock_discrepancy"]


def test_the_state_shows_every_section_as_of_the_latest_entry(api, worked):
    state = api.get("/lines/line/state/").json()
    assert state["seq"] == 7
    assert [name for name, section in state["sections"].items() if section["stopped"]] == ["s7"]
    assert set(state["sections"]["s1"]["tracks"]) == {"charleroi", "jamioulx"}


def test_a_new_line_is_live_and_takes_its_id_from_its_name(api):
    response = api.post("/lines/", description("charleroi-couvin"))
    assert (response.status_code, response.json()["kind"]) == (201, "live")
    assert response["Location"] == "/api/v1/lines/charleroi-couvin/"
    assert api.get("/lines/charleroi-couvin/").json() == response.json()


def test_an_id_is_taken_once(api, line):
    assert problem(api.post("/lines/", description("telephone", id="line")), 409)["field"] == "id"
    assert api.get("/lines/line/").json()["name"] == "Coupled instruments"


def test_lines_are_paged_by_id(api):
    for name in "cab":
        new_line(id=name)
    assert api.column("/lines/?limit=1", "id") == ["a", "b", "c"]


@pytest.mark.parametrize(
    "path", ["/nothing/", "/lines/none/state/", "/lines/line/posts/p9/books/block/", "/lines/line"]
)
def test_what_does_not_exist_is_a_problem_too(api, line, path):
    assert problem(api.get(path), 404)["code"] == "not_found"
