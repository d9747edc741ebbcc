import os
import sys
import threading
import webbrowser

from django.utils.translation import gettext as _

from blockbook.management.commands import serve


def _has_a_screen() -> bool:
    """Without one, Python would start a text browser in the server's own terminal."""
    hints = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, hints))


class Command(serve.Command):
    help = "Serve, and open the browser at the first-start page or the home page."

    def listening_at(self, first_page: str) -> None:
        self.say(_("Keep this window open while you use Blockbook."))
        self.say(_("Ctrl+C stops it."))
        if _has_a_screen():
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[first_page], daemon=True).start()
