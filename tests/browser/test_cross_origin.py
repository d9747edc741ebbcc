"""What a browser really lets a page of another origin do with the API."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.api.calls import ROOT, bearer
from tests.railway import new_line, new_person

CALLS = """async ([line, headers]) => {
  const status = (how) => fetch(line + "state/", how).then((r) => r.status, () => "blocked");
  const stream = (await fetch(line + "events/", { headers })).body.getReader();
  const posted = await fetch(line + "operations/?tiem=1", {
    method: "POST",
    headers: { ...headers, "Content-Type": "application/json", "Idempotency-Key": "1" },
    body: JSON.stringify({ op: "remark", post: "p1", text: "Fog." }),
  });
  let heard = "";
  while (!heard.includes("Fog.")) heard += new TextDecoder().decode((await stream.read()).value);
  await stream.cancel();
  const ignored = posted.headers.get("Blockbook-Ignored-Parameters");
  return [posted.status, ignored, await status({}), await status({ credentials: "include" })];
}"""


@pytest.fixture
def panel(tmp_path):
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_an_allowed_page_works_with_a_token_and_not_with_a_cookie(browse, site, panel, settings):
    settings.CORS_ORIGINS = {panel}
    page = browse(new_person("viewer", new_line(), "viewer"), "/").page
    page.goto(panel)
    answers = page.evaluate(CALLS, [f"{site}{ROOT}/lines/line/", bearer()])
    assert answers == [201, "tiem", 401, "blocked"]
