"""Listens on the machine's network addresses, beside loopback, for as long as phones may join.

Each address has a socket of its own, because a port that is held on loopback cannot be bound on
0.0.0.0 as well. So the addresses are looked up again and again, since a laptop may join the
hall's network late.
"""

import asyncio
from dataclasses import replace
from typing import Any

import uvicorn

from blockbook.background.jobs import logging_failure
from blockbook.service import network, phones

LOOK_SECONDS = 2.0


def wanted_addresses() -> list[network.Address]:
    return [a for a in network.own_addresses() if a.version == 4] if phones.may_join() else []


class PhoneListeners:
    def __init__(self, server: uvicorn.Server, where: network.Listening) -> None:
        self.server, self.where = server, where
        self.open: dict[network.Address, asyncio.Server] = {}
        self.changing = asyncio.Lock()
        self.task = asyncio.create_task(self._follow())
        loop = asyncio.get_running_loop()
        phones.apply_now = lambda: asyncio.run_coroutine_threadsafe(self._apply(), loop).result()

    def close(self) -> None:
        phones.apply_now = None
        self.task.cancel()
        for listener in self.open.values():
            listener.close()

    async def _follow(self) -> None:
        while True:
            with logging_failure("Listening for phones"):
                await self._apply()
                self._cut_off()
            await asyncio.sleep(LOOK_SECONDS)

    async def _apply(self) -> None:
        async with self.changing:
            wanted, failures = await asyncio.to_thread(wanted_addresses), []
            for address in self.open.keys() - wanted:
                self.open.pop(address).close()
            for address in wanted:
                try:
                    self.open[address] = self.open.get(address) or await self._listen(address)
                except OSError as error:
                    failures.append(f"{address}: {error.strerror or error}")
            phones.failures = failures
            listening = tuple(address for address in wanted if address in self.open)
            network.listening = replace(self.where, for_phones=listening)
            network.listening.allow_hosts()

    async def _listen(self, address: network.Address) -> asyncio.Server:
        server = self.server
        protocol: Any = server.config.http_protocol_class
        return await asyncio.get_running_loop().create_server(
            lambda: protocol(server.config, server.server_state, server.lifespan.state),
            str(address),
            self.where.port,
            backlog=1024,
        )

    def _cut_off(self) -> None:
        """Ends the streams and idle connections of phones that may no longer join."""
        if not phones.may_join():
            for connection in list(self.server.server_state.connections):
                local = connection.transport.get_extra_info("sockname")
                if local and local[0] != str(self.where.bound):
                    connection.transport.close()
