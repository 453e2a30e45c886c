"""Taking turns on one meter: by a switch, by the meter's own two inputs, or by the operator."""

from collections.abc import Container, Mapping
from functools import partial
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from calexec.bench.hookup import Connection, Hookup, join
from calexec.bench.session import Session
from calexec.errors import ItemFailed, PointFailed
from calexec.files.models.uncertain import Term
from calexec.files.parsing.model import Model
from calexec.files.parsing.types import Text
from calexec.phrase import Phrase
from calexec.steps.shared.method import PointMethod
from calexec_drivers.roles import MeterSetup, Signal

Side = Literal["item", "standard"]
SIDES: tuple[Side, Side] = ("item", "standard")


class Inputs(Model):
    """Which of the meter's inputs each side is on."""

    item: Text
    """The one that the item is connected to."""
    standard: Text
    """The one that the standard is connected to."""

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        if self.item == self.standard:
            raise ValueError("item and standard are on the same terminals. Give each its own")
        return self


class Channels(Inputs):
    """A switch, and the channel that each side is on."""

    instrument: Text
    """The switch."""
    emf: Term | None = None
    """The difference between the two channels' thermal EMFs."""


class Changeover(PointMethod):
    """A method in which an item and a standard take turns on one meter."""

    meter: Text
    """The transfer meter."""
    switch: Channels | None = None
    """Change over by a switch. With neither this nor `inputs`, the operator changes over."""
    inputs: Inputs | None = None
    """Change over by the meter's two inputs, such as `{item: front, standard: rear}`."""

    unattended_hint: ClassVar[str] = (
        "Change over by a `switch` or by the meter's `inputs`, and wire everything at the start with a `connect` step."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.switch and self.inputs:
            raise ValueError("give either `switch` or `inputs`, not both")
        return self

    def require_sound(
        self, session: Session, standard: str, reading: float, value: float, is_item: bool = False
    ) -> None:
        """The operator may accept a broken item. A broken standard would give a wrong number that looks right."""
        if not session.reader.near(self.meter, reading, value):
            text = Phrase(
                "{} reads far from the value of {}, so nothing can be compared with that.", self.meter, standard
            )
            raise ItemFailed(text) if is_item else PointFailed(text)

    def select(
        self,
        session: Session,
        side: Side,
        ports: Mapping[Side, tuple[str, str]],
        expected: Signal,
        others: tuple[Connection, ...] = (),
        notes: tuple[str, ...] = (),
        crossed: Container[Side] = (),
    ) -> MeterSetup:
        """Bring one side to the meter, with every output off."""
        session.all_off()
        meter = (self.meter, "current" if expected.unit == "A" else "input")
        wire = partial(join, four_wire=expected.four_wire)
        if self.switch:
            switch = self.switch.instrument
            connections = [
                wire(ports[each], (switch, getattr(self.switch, each)), crossed=each in crossed) for each in SIDES
            ]
            connections.append(wire((switch, "common"), meter))
        elif self.inputs:
            connections = [
                wire(ports[each], (self.meter, getattr(self.inputs, each)), crossed=each in crossed) for each in SIDES
            ]
        else:
            connections = [wire(ports[side], meter, crossed=side in crossed)]
        session.connect(Hookup((*others, *connections), notes))
        setup = session.configure(self.meter, expected, getattr(self.inputs, side, None))
        if self.switch:
            session.route(self.switch.instrument, getattr(self.switch, side))
        return setup
