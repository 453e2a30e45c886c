"""A plug-in's step: the small class that it inherits, and the step that the executive makes of it.

The executive asks much of a `Step`, and will ask more. A plug-in inherits none of that, so its own keys and methods
can have any names.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar

from calexec.bench.session import Session
from calexec.errors import ModelError
from calexec.files.parsing.model import place_of
from calexec.program.step import Point, StepKeys, named_parts
from calexec.standards.worksheet import Measurand, Worksheet
from calexec.steps.shared import method

# The keys that a plug-in shares with every method. One that methods gain later may be a plug-in's own.
_SHARED_KEYS = ("do", "title", "id", "readings", "settle", "resolution", "tolerance", "terms", "known_from", "wiring")


class PointMethod(method.MethodKeys):
    """A method that measures one point at a time. It gets no further name."""

    points: tuple[Point, ...] = ()
    """The points. Inside a `repeat`, leave it out to use the point of the `repeat`."""

    units: ClassVar[str] = "VAΩ"

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        """For each key that names a part of the bench, the roles and kinds of standard that it accepts."""
        return {}

    def acquire(self, point: Point, session: Session) -> None:
        """Work the instruments. Only observations go on the record, never results."""

    def model(self, point: Point, sheet: Worksheet) -> Iterable[Measurand]:
        raise NotImplementedError


class PluggedMethod(method.PointMethod):
    own: PointMethod

    @classmethod
    def around(cls, own: PointMethod) -> "PluggedMethod":
        keys = {key: getattr(own, key) for key in (*_SHARED_KEYS, "points")}
        step = cls.model_construct(own.model_fields_set & keys.keys(), own=own, **keys)
        step._place = place_of(own)
        return step

    def units_taken(self) -> str:
        return self.own.units

    def uses(self) -> Mapping[str, tuple[str, ...]]:
        return self.own.uses()

    def parts(self) -> Iterator[tuple[tuple[str, ...], str, tuple[str, ...]]]:
        return named_parts(self.own, self.uses())

    def typed_keys(self) -> Sequence[StepKeys]:
        return self, self.own

    def acquire(self, point: Point, session: Session) -> None:
        self.own.acquire(point, session)

    def model(self, point: Point, sheet: Worksheet) -> list[Measurand]:
        own = self.own
        if self.resolution != own.resolution:  # the point's
            own = own.model_copy(update={"resolution": self.resolution})
        try:
            return list(own.model(point, sheet))
        except ValueError as error:  # a plug-in's way to say that its files do not suit it
            raise ModelError(*error.args) from error
