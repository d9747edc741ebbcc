"""What `serve` runs: Django on a pool of threads, and event streams beside it on the loop."""

from blockbook.wsgi import application as django

# These need Django's apps, which are loaded above.
from blockbook.live.streams import Streams  # isort: skip
from blockbook.server.threads import Threads  # isort: skip

application = Streams(Threads(django))
