"""The guide speaks the buttons' words, and every rule that can be cited is in it."""

import gc
import html
import re
from pathlib import Path

import pytest
from django.utils import translation

from blockbook.guide.labels import labels
from blockbook.guide.passages import MOST_STEPS, passage
from blockbook.guide.rules import SOURCES, all_rules, look_up, rules_from
from blockbook.text.wording import spoken
from interlock.model.articles import works_article
from interlock.model.rulebook import Guard
from interlock.systems import SYSTEMS
from interlock.systems.coupled import remedies
from tests.railway import new_line, new_person

LANGUAGES = ["en", "nl", "fr", "de"]


def every_guard():
    """These are found in memory, so that one that the guide does not know of is found too."""
    all_rules()
    guards = (each for each in gc.get_objects() if type(each) is Guard)
    return [guard for guard in guards if guard.holds.__module__.startswith("interlock.")]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_guards_rule_leads_to_its_source_and_its_needs(language):
    with translation.override(language):
        for cited in {spoken(guard.rule) for guard in every_guard()}:
            sources, rules = look_up(cited)
            assert len(sources) == len(cited.split("; ")), cited
            assert [rule.title for rule in rules] == [cited]


@pytest.mark.parametrize("language", LANGUAGES)
def test_an_article_that_depends_on_the_case_leads_to_a_paragraph(language):
    with translation.override(language):
        assert look_up(spoken(works_article("117, 122")))[0]
        for name in remedies.REMEDIES:
            sources, rules = look_up(
                f"{spoken(remedies.block_article(name))}; {spoken(remedies.RULE)}"
            )
            assert len(sources) == 2
            assert rules


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_rule_stands_in_one_chapter(language):
    with translation.override(language):
        assert sum(len(rules_from(source)) for source in SOURCES) == len(all_rules())


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_passage_takes_its_train_through_and_leaves_the_section_empty(system):
    scenes = passage(system).scenes
    assert any(t["standing"] == "inside" for scene in scenes for t in scene.drawing.trains)
    assert scenes[-1].drawing.trains == []
    assert sum(len(scene.presses) for scene in scenes) < MOST_STEPS


def test_every_button_that_the_guide_names_is_declared():
    pages = (Path(__file__).parents[2] / "templates" / "guide").glob("*.html")
    named = {name for page in pages for name in re.findall(r"\blabel\.(\w+)", page.read_text())}
    assert named
    assert named <= set(labels())


def test_a_refusal_at_the_desk_links_to_its_rule_in_any_language(db, client):
    new_line(kind="training")
    client.force_login(new_person("root", is_admin=True))
    sent = {"steps": '[{"op": "C", "train": "7"}]', "section": "s"}
    refusal = client.post("/lines/line/posts/p1/operation/", sent)
    assert refusal.status_code == 409
    link = html.unescape(re.search(r'<cite><a href="([^"]+)"', refusal.text)[1])
    assert "Announce the train" in client.get(link).text
    assert "Trein aankondigen" in client.get(link, headers={"Accept-Language": "nl"}).text


def test_an_unknown_citation_leads_to_all_the_rules(db, client):
    client.force_login(new_person("reader"))
    assert '<h1 class="grow">All rules' in client.get("/guide/rules/?cited=nonsense").text
