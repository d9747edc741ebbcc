from tests.webhooks.conftest import network  # noqa: F401  (no name is resolved, nothing is dialled)
