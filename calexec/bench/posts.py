"""Some instruments have several pairs of posts, and the level decides which. A hook-up may not say."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from calexec.bench.hookup import Hookup
from calexec.phrase import Phrase
from calexec_drivers.base import output_posts
from calexec_drivers.roles import Signal


def with_current_posts(hookup: Hookup, drivers: Mapping[str, object]) -> Hookup:
    """Say where a source gives all its currents from other posts than its volts, if the hook-up does not."""
    notes = []
    for connection in (each for each in hookup.connections if not each.posts):
        carries_current = any(each.series for each in hookup.connections)
        for name in (name for name, terminals in connection.ports if terminals == "output" and carries_current):
            low, high, volts = (
                output_posts(drivers.get(name), Signal(*x)) for x in ((1e-3, "A"), (10.0, "A"), (1.0, "V"))
            )
            if low == high != volts:
                notes.append(Phrase("The current of {} comes from these posts: {}.", name, low))
    return replace(hookup, notes=tuple(dict.fromkeys((*hookup.notes, *notes)))) if notes else hookup


@dataclass
class Posts:
    """Which posts the leads are on, in the present hook-up."""

    hookup: Hookup = field(default_factory=Hookup)
    in_use: dict[str, str] = field(default_factory=dict)

    def of_source(self, name: str, source: object, signal: Signal) -> str:
        """The posts that give this signal. Empty if the source has no choice of them."""
        if output_posts(source, Signal(1e-3, "A")) == output_posts(source, Signal(10.0, "A")):
            return ""
        posts = output_posts(source, signal)
        if posts == output_posts(source, Signal(1.0, "V")):  # where anyone would put the leads
            self.in_use.setdefault(name, posts)
        return posts

    def must_move(self, name: str, posts: str) -> bool:
        named = any(each.posts and port.part == name for each in self.hookup.connections for port in each.ports)
        return bool(posts) and name in self.hookup.parts and not named and self.in_use.get(name) != posts
