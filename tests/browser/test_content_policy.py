from tests.railway import new_person


def test_the_api_page_works_under_its_policy_and_a_breach_is_noticed(browse, errors):
    page = browse(new_person("administrator", is_admin=True), "/api/v1/docs/").page
    page.locator(".opblock-summary").first.click()
    page.get_by_role("button", name="Try it out").wait_for()
    assert errors == []
    with page.expect_console_message():
        page.evaluate("document.body.setAttribute('style', 'color: red')")
    assert "style-src" in errors.pop()
