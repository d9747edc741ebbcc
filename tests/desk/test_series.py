import pytest

from blockbook.diagram.section_drawing import WIDTH, draw
from blockbook.journal.state import snapshot_of
from interlock import describe_section
from tests.railway import new_line, new_person, work

pytestmark = pytest.mark.django_db


def start_a_train(line, post, towards):
    for op, fields in (("clear_signal", {}), ("train_passes", {"train": "4711"})):
        assert work(line, post, op, section="s", towards=towards, **fields).outcome == "accepted"
    line.refresh_from_db()


@pytest.fixture
def desk(client):
    client.force_login(
        new_person("boss", is_admin=True), "django.contrib.auth.backends.ModelBackend"
    )
    return lambda post: client.get(f"/lines/line/posts/{post}/").text


@pytest.mark.parametrize(
    ("system", "at_an_end", "between"), [("ns-1", 1, 2), ("ns-2", 2, 4), ("ns-3", 3, 6)]
)
def test_a_desk_draws_the_windows_that_its_post_has(desk, system, at_an_end, between):
    new_line(system)
    assert [desk(post).count("data-window=") for post in "am"] == [at_an_end, between]


def test_fog_and_an_unlocked_bridge_show_in_both_strips(desk):
    line = new_line("ns-3-bridge")
    assert (desk("n").count(">fog<"), desk("n").count(">unlocked<")) == (0, 0)
    work(line, "m", "unlock_coupling", section="s")
    work(line, "a", "set_fog", section="s", on=True)
    assert (desk("n").count(">fog<"), desk("n").count(">unlocked<")) == (2, 2)


def test_a_name_stays_text_in_the_drawings(desk):
    posts = [{"id": id, "name": f"<i>{id}&"} for id in "amnb"]
    new_line("ns-2", posts=posts)
    assert "<i>" not in desk("m")
    assert "&amp;lt;" not in desk("m")


@pytest.mark.parametrize(
    ("here", "posts", "trains"),
    [("a", "abc", ["4711"]), ("b", "abc", ["4711"]), ("c", "bcd", []), ("h", "fgh", [])],
)
def test_a_long_series_is_drawn_around_the_post(here, posts, trains):
    line = new_line(
        "ns-2",
        posts=[{"id": id, "name": id} for id in "abcdefgh"],
        sections=[{"id": "s", "system": "ns-2", "posts": list("abcdefgh")}],
    )
    start_a_train(line, "a", "h")
    described = describe_section(line.layout, snapshot_of(line).state, "s")
    drawing = draw(line.layout, line.layout.sections["s"], described, here)
    assert [post["name"] for post in drawing.posts] == list(posts)
    assert all(0 < post["x"] < WIDTH for post in drawing.posts)
    assert [train["train"] for train in drawing.trains] == trains
