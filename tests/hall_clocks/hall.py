"""A hall's clock on loopback."""

import select

from blockbook.hall_clocks import sockets
from blockbook.hall_clocks.keeper import Keeper

CLOCK = "/lines/line/clock/"


def packet(clock="06:00:00", **changes):
    fields = {"name": "Hall", "clock": clock, "active": "yes", "speed": 4} | changes
    return "".join(["fastclock\r\n", *(f"{k}={v}\r\n" for k, v in fields.items())]).encode()


class Hall:
    def __init__(self, api):
        self.api, self.keeper = api, Keeper()

    def sends(self, data):
        sockets.send(data)
        assert select.select([self.keeper.socket], [], [], 5)[0]
        self.keeper.round()

    def says(self, clock, **changes):
        self.sends(packet(clock, **changes))
        return self.shown

    @property
    def reading(self):
        return self.api.get(CLOCK).json()

    @property
    def shown(self):
        return self.reading["time"][11:19]

    @property
    def state(self):
        return self.reading["follow"]["state"]
