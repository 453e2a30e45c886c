"""Some instruments have several pairs of posts, and the level decides which. A hook-up may not say."""

from dataclasses import dataclass, field

from calexec.bench.hookup import Hookup
from calexec_drivers.base import output_posts
from calexec_drivers.roles import Signal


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
