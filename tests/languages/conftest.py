import pytest
from django.utils import translation

from tests.railway import new_person


@pytest.fixture(autouse=True)
def _back_to_english():
    """A request leaves its language active in the thread, for whichever test comes next."""
    yield
    translation.deactivate()


@pytest.fixture
def reader(client, db):
    client.force_login(
        new_person("lezer", is_admin=True), "django.contrib.auth.backends.ModelBackend"
    )
    return client
