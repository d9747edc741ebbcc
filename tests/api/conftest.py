import pytest

from tests.api.calls import Api, bearer


@pytest.fixture
def api(db):
    """With an administrator's token."""
    return Api(bearer())
