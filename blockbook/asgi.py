"""The entry point for ASGI servers, `serve` among them."""

from blockbook.wsgi import application as django

# This needs Django's apps, which the import above loads.
from blockbook.server.application import Application  # isort: skip

application = Application(django)
