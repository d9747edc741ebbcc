"""Many streams on one line, with functions in place of sockets."""

import asyncio
import re
from collections import Counter

from django.utils import translation

from blockbook.journal.writer import enter
from blockbook.live import line_reader
from blockbook.live.feed import RUN, SCOPE_KEY, SLOTS_KEY, Feed
from blockbook.live.streams import Streams
from blockbook.people.models import Token
from tests.api.calls import REMARK, bearer
from tests.railway import INSTRUCTOR, new_line


class Reader:
    def __init__(self, feed, stalled=False):
        self.feed, self.text, self.reading = feed, "", asyncio.Event()
        if not stalled:
            self.reading.set()

    async def send(self, message):
        self.text += message.get("body", b"").decode()
        if message["type"] == "http.response.body":
            await self.reading.wait()

    @property
    def seqs(self):
        return [int(seq) for seq in re.findall(r"id: (\d+)", self.text)]

    async def has(self, count):
        while len(self.seqs) < count:
            await asyncio.sleep(0.01)


async def view(scope, receive, send):
    scope[SLOTS_KEY].take(scope[SCOPE_KEY].caller.actor.id)
    await send({"type": "http.response.start", "status": 200, "headers": []})


def run(scene, *readers):
    async def main():
        streams = Streams(view)
        tasks = [
            asyncio.create_task(streams({SCOPE_KEY: r.feed}, asyncio.Event().wait, r.send))
            for r in readers
        ]
        while sum(len(each.listeners) for each in streams.readers.values()) < len(readers):
            await asyncio.sleep(0)
        await asyncio.wait_for(scene(streams), 30)
        streams.close()
        await asyncio.gather(*tasks)
        assert not streams.readers
        assert not streams.slots.taken

    asyncio.run(main())


def remarks(count):
    return line_reader.from_database(lambda: enter("line", INSTRUCTOR, [REMARK] * count))


def test_an_entry_is_rendered_once_for_each_language_and_kind(committing):
    line, rendered = new_line(), Counter()
    bearer()

    def reader(language, kind):
        def render(entry):
            rendered[said := f"{translation.get_language()} {kind}"] += 1
            return said

        return Reader(Feed(line, 0, Token.objects.get(), render, lambda _: kind, language=language))

    wanted = ["en a", "nl a", "en b"] * 3
    readers = [reader(*each.split()) for each in wanted]

    async def scene(streams):
        await remarks(1)
        await asyncio.gather(*(each.has(1) for each in readers))

    run(scene, *readers)
    assert [each.text for each in readers] == [f"id: 1\ndata: {each}\n\n" for each in wanted]
    assert rendered == dict.fromkeys(wanted, 1)


def test_a_stalled_reader_holds_up_nobody_and_misses_nothing(committing, monkeypatch):
    monkeypatch.setattr(line_reader, "MOST_CACHED", RUN)
    line, count = new_line(), RUN * 3
    bearer()
    quick, slow = (
        Reader(Feed(line, 0, Token.objects.get(), str, lambda _: ""), stalled)
        for stalled in (False, True)
    )

    async def scene(streams):
        await remarks(count)
        await quick.has(count)
        assert len(slow.seqs) <= RUN
        assert len(streams.readers["line"].recent) <= RUN
        slow.reading.set()
        await slow.has(count)

    run(scene, quick, slow)
    assert quick.seqs == slow.seqs == list(range(1, count + 1))
