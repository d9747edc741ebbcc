"""Describes a line's posts and the sections between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cached_property
from typing import Any

SINGLE = "single"
DOUBLE = "double"


@dataclass(frozen=True)
class Lever:
    id: str
    kind: str
    needs: Mapping[str, str]
    section: str = ""
    """This section's `signal` (`block` or `end`) moves with the lever."""
    signal: str = ""


@dataclass(frozen=True)
class Post:
    id: str
    name: str
    km: float | None = None
    marks: Mapping[str, Any] = field(default_factory=dict)
    """Holds the block system's settings, as declared in `System.marks`."""
    levers: Mapping[str, Lever] = field(default_factory=dict)
    station: bool = False


@dataclass(frozen=True)
class Halt:
    """A stopping place within a section. It has times in a timetable, and no signaller."""

    id: str
    name: str
    km: float | None = None
    after: str = ""
    """It lies between this post of its section and the next."""


@dataclass(frozen=True)
class Section:
    id: str
    system: str
    posts: tuple[str, ...]
    track: str = SINGLE
    halts: tuple[Halt, ...] = field(default=(), compare=False)
    """These are in the order of the posts. No rule reads them, so they may change at any time."""
    length: float | None = field(default=None, compare=False)
    """This is in km, for a section whose ends lie on different chainages, as in a loop."""
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Holds the block system's settings, as declared in `System.options`."""

    @property
    def ends(self) -> tuple[str, str]:
        return self.posts[0], self.posts[-1]

    def track_towards(self, end: str) -> str:
        """A track is called `single`, or after the end that its trains normally run to."""
        return SINGLE if self.track == SINGLE else end

    @property
    def places(self) -> tuple[str, ...]:
        """List the ids of the posts and the halts, in order along the section."""
        return tuple(
            place
            for post in self.posts
            for place in (post, *(halt.id for halt in self.halts if halt.after == post))
        )

    def far_end(self, post: str) -> str:
        return self.posts[0] if post == self.posts[-1] else self.posts[-1]

    def heading(self, start: str, track: str) -> str:
        """A train runs away from the end where it enters. From between, it follows its track."""
        return self.far_end(start) if start in self.ends else track


@dataclass(frozen=True)
class Limits:
    """An alert is raised after these time limits (ours)."""

    answer_minutes: int = 3
    running_minutes: int = 30
    seal_hours: int = 24
    works_minutes: int = 5
    clock_seconds: int = 10
    escalate_minutes: int = 10


@dataclass(frozen=True)
class Layout:
    name: str
    zone: tzinfo
    posts: Mapping[str, Post]
    sections: Mapping[str, Section]
    training: bool = False
    shared_desk: bool = False
    limits: Limits = Limits()
    meeting: bool = False
    """The line is a model railway. It has all that a training line has, so `training` is true."""

    @property
    def kind(self) -> str:
        return "meeting" if self.meeting else "training" if self.training else "live"

    def sections_at(self, post: str) -> tuple[Section, ...]:
        return self._sections_by_post[post]

    def neighbours(self, post: str) -> set[str]:
        """Return the posts that share a section with this one."""
        return {other for section in self.sections_at(post) for other in section.posts} - {post}

    def post_name(self, post: str) -> str:
        """Fall back to the id, since an old entry may name a removed post."""
        return self.posts[post].name if post in self.posts else post

    def section_name(self, section: str) -> str:
        if section not in self.sections:
            return section
        ground = self.sections[section]
        first, last = (self.posts[end].name for end in ground.ends)
        # Two sections may join the same two posts, and then a halt tells them apart.
        twins = [s for s in self.sections_at(ground.posts[0]) if {*s.ends} == {*ground.ends}]
        via = [halt.name for halt in ground.halts[:1] if twins[1:]]
        return " – ".join((first, *via, last))

    def kms_along(self, section: str) -> dict[str, float | None]:
        """Give the km of each place of a section. With a `length`, count up from its first post."""
        ground = self.sections[section]
        kms = {place: self.places[place].km for place in ground.places}
        if ground.length is not None:
            first, last = ground.ends
            start = kms[first] or 0.0
            kms |= {first: start, last: start + ground.length}
        return kms

    @cached_property
    def places(self) -> dict[str, Post | Halt]:
        """Map the id of every post and halt to it."""
        halts = {halt.id: halt for section in self.sections.values() for halt in section.halts}
        return {**self.posts, **halts}

    @cached_property
    def halt_sections(self) -> dict[str, Section]:
        """Map the id of every halt to its section."""
        return {halt.id: section for section in self.sections.values() for halt in section.halts}

    @cached_property
    def ties(self) -> dict[str, list[tuple[str, Lever]]]:
        """Map each section to the (post, lever) pairs tied to its signals."""
        found: dict[str, list[tuple[str, Lever]]] = {section: [] for section in self.sections}
        for post in self.posts.values():
            for lever in post.levers.values():
                if lever.section:
                    found[lever.section].append((post.id, lever))
        return found

    @cached_property
    def _sections_by_post(self) -> dict[str, tuple[Section, ...]]:
        found: dict[str, tuple[Section, ...]] = dict.fromkeys(self.posts, ())
        for section in self.sections.values():
            for post in section.posts:
                found[post] += (section,)
        return found
