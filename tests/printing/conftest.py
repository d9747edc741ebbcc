import pytest

from tests.api.calls import Api, bearer


@pytest.fixture
def api(db):
    return Api(bearer())
