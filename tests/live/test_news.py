from itertools import pairwise

from blockbook.journal.new_lines import open_line
from blockbook.live.news import news_of
from tests.railway import INSTRUCTOR, work


def long_line():
    posts = "abcdef"
    sections = [{"id": a + b, "posts": [a, b], "system": "telephone"} for a, b in pairwise(posts)]
    described = {"id": "line", "kind": "training", "posts": [{"id": p, "name": p} for p in posts]}
    return open_line(described | {"sections": sections}, INSTRUCTOR.actor)


def test_an_entry_is_news_at_its_section_and_the_posts_next_to_it(db):
    line = long_line()
    offer = work(line, "a", "A", train="7")
    news = news_of(line.layout, offer, own=False)
    assert (news["at"], news["near"], news["train"]) == (["a", "b"], ["a", "b", "c"], "7")
    assert news_of(line.layout, offer, own=True) == news | {"at": ["b"]}
    remark = work(line, "e", "remark", text="Fog.")
    assert news_of(line.layout, remark, own=False)["near"] == ["d", "e", "f"]
