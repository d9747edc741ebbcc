import re

import pytest

from tests.services import ROOT

INLINE = re.compile(r"<style|\sstyle=|<script(?![^>]*(src=|application/json))|\son[a-z]+=[\"']")


@pytest.mark.parametrize("path", ["/sign-in/", "/nowhere", "/api/v1/docs/", "/api/v1/lines/"])
def test_every_answer_has_a_strict_policy(client, db, path):
    policy = client.get(path)["Content-Security-Policy"]
    assert policy.startswith("default-src 'none';")
    allowed = {source for part in policy.split(";") for source in part.split()[1:]}
    assert allowed == {"'none'", "'self'"} | ({"data:"} if "docs" in path else set())


def test_no_template_has_an_inline_style_or_script():
    templates = [path for path in (ROOT / "templates").rglob("*") if path.is_file()]
    assert templates
    assert [path.name for path in templates if INLINE.search(path.read_text("utf-8"))] == []
