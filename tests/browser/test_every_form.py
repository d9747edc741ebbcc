"""Opens and submits the form of every operation in the catalogue."""

import json

import pytest
from playwright.sync_api import expect

from interlock.engine.catalogue import POST_STEPS, SECTION_STEPS
from interlock.systems import SYSTEMS
from tests.railway import description, new_line, new_person, work

LINES = {"telephone": "frame"}
OPEN = """([section, steps]) => {
  const form = document.createElement("form");
  form.innerHTML = '<input type="hidden" name="section"><button name="steps" data-asks></button>';
  form.setAttribute("action", document.querySelector(".duty").getAttribute("action"));
  form.dataset.enters = "";
  [form.firstChild.value, form.lastChild.value] = [section, steps];
  document.querySelector(".duty").parentElement.after(form);
  form.lastChild.click();
}"""
FILL = """form => {
  for (const field of form.querySelectorAll("[required]:enabled")) {
    if (field.type === "radio") field.checked = true;
    else if (field.options) field.selectedIndex = 1;
    else field.value ||= "1";
  }
  // A field may hide any property of its form, so every form gets the names that have done so.
  for (const name of ["reset", "action", "id", "submit", "elements"]) {
    form.insertAdjacentHTML("beforeend", `<input type="hidden" name="${name}" disabled>`);
  }
}"""


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_form_gets_an_answer_that_the_page_understands(browse, system):
    line = (
        _series(system) if SYSTEMS[system].most_posts > 2 else new_line(LINES.get(system, system))
    )
    section = next(iter(line.layout.sections.values()))
    post = section.posts[0]
    remark = work(line, post, "remark", text="Fine weather.")
    desk = browse(new_person("admin", is_admin=True), f"/lines/line/posts/{post}/").live()
    page, dialog = desk.page, desk.page.locator("#dialog")
    shared = [*SECTION_STEPS.values(), *POST_STEPS.values()] if system == "telephone" else []
    for step in (*SYSTEMS[system].steps, *shared):
        given = {"entry": remark.seq, "untrue": False} if step.op == "correction" else {}
        page.evaluate(OPEN, [section.id, json.dumps([{"op": step.op, **given}])])
        expect(dialog.locator("h2")).to_have_text(step.label)
        expect(page.locator("body[aria-busy]")).to_have_count(0)
        assert not dialog.get_by_label("Text", exact=True).count(), step.op
        dialog.locator("#dialog-form").evaluate(FILL)
        with page.expect_response(lambda response: response.request.method == "POST") as sent:
            dialog.locator("button[name=steps]").click()
        assert sent.value.status in (204, 400, 409), step.op
        expect(page.locator("body[aria-busy]")).to_have_count(0)
        assert not page.get_by_text("No answer from the server").count(), step.op
        assert dialog.is_visible() == (sent.value.status != 204), step.op
        dialog.evaluate("dialog => dialog.close()")


def _series(system):
    sections = description("ns-3")["sections"]
    return new_line("ns-3", sections=[each | {"system": system} for each in sections])
