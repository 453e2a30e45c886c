"""Which rules a run may set aside, and for what reason."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from calexec.evaluation.fold import Segment
from calexec.phrase import Phrase


@dataclass(frozen=True)
class Overrides:
    """A `reason` that is given now sets aside any rule. One from an earlier segment covers only what it did then."""

    reason: str | None = None
    earlier: Mapping[Hashable, str] = field(default_factory=dict)

    @classmethod
    def after(cls, segments: Iterable[Segment], reason: str | None, today: date) -> "Overrides":
        earlier: dict[Hashable, str] = {}
        for segment in segments:
            for text in segment.overrides:
                assert isinstance(text, Phrase)
                fact, why = text.arguments
                earlier[fact] = str(why)
                if isinstance(fact, Phrase) and segment.began.date() == today:
                    earlier[_whatever_its_figures(fact)] = str(why)
        return cls(reason, earlier)

    def reason_for(self, fact: str, wanders: bool = False) -> str | None:
        """`wanders`: its figure is never quite the same, as a room's temperature. Then any will do, on the same day."""
        loosely = wanders and isinstance(fact, Phrase) and self.earlier.get(_whatever_its_figures(fact))
        return self.reason or self.earlier.get(fact) or loosely or None

    def worded(self, fact: str, wanders: bool = False) -> Phrase | None:
        """The fact with its reason, as the certificate prints it. None if this is not set aside."""
        reason = self.reason_for(fact, wanders)
        return Phrase("{}. Reason: {}", fact, reason) if reason else None


NO_OVERRIDES = Overrides()


def _whatever_its_figures(fact: Phrase) -> Hashable:
    """The kind of rule, and what it is about."""
    return fact.key, *fact.arguments[:1]
