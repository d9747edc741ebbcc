from playwright.sync_api import expect

from tests.railway import new_line, new_person, work


def test_a_supervisor_countersigns_a_page_and_downloads_it(browse):
    line = new_line()
    work(line, "p1", "A", train="3020")
    master = new_person("station-master", line, "supervisor")
    page = browse(master, "/lines/line/posts/p1/books/block/").page
    page.get_by_role("button", name="Countersign this page").click()
    expect(page.locator(".countersigned")).to_contain_text("up to and including no. 1")
    with page.expect_download() as started:
        page.get_by_role("link", name="PDF").click()
    assert started.value.path().read_bytes().startswith(b"%PDF")
