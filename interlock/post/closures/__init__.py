"""Closing a track for whatever is not a train from end to end, under every block system (ours).

A track goes from open to `proposed`, `closed`, `reopening` and open again, and each change needs
both ends. While it is closed, the post in charge admits movements, which run on sight.
"""

from interlock.post.closures.movements import ADMIT, REPORT_OUT
from interlock.post.closures.stages import AGREE_CLOSING, AGREE_REOPENING, CLOSE_TRACK, REOPEN_TRACK

STEPS = (CLOSE_TRACK, AGREE_CLOSING, ADMIT, REPORT_OUT, REOPEN_TRACK, AGREE_REOPENING)
