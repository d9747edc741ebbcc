"""What `serve` runs: Django on a pool of threads, and event streams beside it on the loop."""

from a2wsgi import WSGIMiddleware

from blockbook.storage import WORKER_THREADS
from blockbook.wsgi import application as django

from blockbook.live.streams import Streams  # isort: skip  (needs Django's apps, loaded above)

application = Streams(WSGIMiddleware(django, workers=WORKER_THREADS))  # type: ignore[arg-type]
