import pytest
from django.core.exceptions import ImproperlyConfigured

from api.ignored_parameters import HEADER
from blockbook.service import origins
from tests.api.calls import ROOT, bearer, connect, request
from tests.railway import new_line

PANEL = "https://panel.example.org"
ALLOW = "Access-Control-Allow-Origin"


@pytest.fixture
def token(site, settings):
    settings.CORS_ORIGINS = origins.allowed(PANEL)
    new_line()
    return bearer()


def preflight(site, path, origin):
    with connect(site) as connection:
        asked = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        connection.request("OPTIONS", path, headers=asked)
        return connection.getresponse()


def test_a_preflight_needs_no_token_and_allows_no_cookies(site, token):
    response = preflight(site, ROOT + "/lines/line/operations/", PANEL)
    assert (response.status, response.headers[ALLOW]) == (204, PANEL)
    assert "Authorization" in response.headers["Access-Control-Allow-Headers"]
    assert "Access-Control-Allow-Credentials" not in response.headers


@pytest.mark.parametrize(
    ("route", "more", "status"),
    [
        ("state/", {}, 200),
        ("events/", {}, 200),
        ("state/", {"Authorization": ""}, 401),
        ("state/", {"Content-Length": str(2**30)}, 413),
    ],
)
def test_an_allowed_page_may_read_answers_streams_and_errors(site, token, route, more, status):
    with request(site, f"/lines/line/{route}", token | {"Origin": PANEL} | more) as response:
        assert (response.status, response.headers[ALLOW]) == (status, PANEL)
        assert HEADER in response.headers["Access-Control-Expose-Headers"]
        assert "Access-Control-Allow-Credentials" not in response.headers


@pytest.mark.parametrize("origin", ["null", PANEL + ".example.com", PANEL + ":8443"])
def test_no_other_origin_is_allowed(site, token, origin):
    assert ALLOW not in preflight(site, ROOT + "/lines/", origin).headers
    with request(site, "/lines/", token | {"Origin": origin}) as response:
        assert ALLOW not in response.headers
        assert "Origin" in response.headers.get_all("Vary")


def test_the_pages_stay_closed(site, token):
    assert ALLOW not in preflight(site, "/sign-in/", PANEL).headers


def test_no_origin_is_allowed_unless_it_is_set(site):
    assert ALLOW not in preflight(site, ROOT + "/lines/", PANEL).headers


def test_origins_are_spelt_as_a_browser_spells_them():
    typed = " HTTPS://Panel.example.org:443/, http://[::1]:5173,"
    assert origins.allowed(typed) == {PANEL, "http://[::1]:5173"}


@pytest.mark.parametrize("typed", ["*", "null", "example.org", PANEL + "/app", "https://*.a.org"])
def test_what_is_no_origin_is_named_at_the_start(typed):
    with pytest.raises(ImproperlyConfigured, match=r"BLOCKBOOK_CORS_ORIGINS: .* is not an origin"):
        origins.allowed(typed)
