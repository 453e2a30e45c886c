"""Carrying a figure to a use with another null or another load: correct it, widen U, or refuse."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from calexec.budget.expression import Annotated, Expression, constant, rectangular
from calexec.conditions import Conditions
from calexec.errors import NotCovered
from calexec.phrase import Phrase
from calexec.standards.impedance import Output, doubt_of_drop, share_lost
from calexec.standards.influences import Influences


class Figure(NamedTuple):
    """A certificate's point, or the result of an earlier step."""

    conditions: Conditions
    error: Expression  # the true value less the setting or the indication
    zero: float | None = None  # what a meter showed for a true zero, if a null took that away


@dataclass
class Carrier:
    """For one use of one part. Its callables are asked only where the conditions differ."""

    name: str
    use: Conditions
    influences: Influences
    at_zero: Callable[[], Figure | None]  # a meter's figure for zero, on the range in use
    specified_offset: Callable[[], float | None]  # the limit that its specification gives there
    output: Callable[[], Output]

    def correction(self, figure: Figure, scale: float) -> Expression:
        """What the figure's error, scaled to the level in use, lacks under the conditions of the use."""
        total = constant(0.0) + self._for_null(figure, scale) + self._for_load(figure.conditions)
        if figure.conditions.wires == 2 and self.use.wires == 4:
            text = Phrase("{} was calibrated with two wires, and is used with four. U may be too small.", self.name)
            return Annotated(total, warning=text)
        return total

    def _for_null(self, figure: Figure, scale: float) -> Expression | float:
        """A null takes a meter's offset away, so a reading has it or lacks it."""
        then, now, is_zero = figure.conditions.nulled, self.use.nulled, not figure.conditions.level
        if then and figure.zero is not None and not self.use.indicated and now is None:  # a decade, less its own zero
            text = Phrase("{} was calibrated less its own zero, which is added here. U may be too small.", self.name)
            return Annotated(-figure.zero, warning=text)
        if then is None and is_zero:  # what it states is the offset
            then = False
        if self.use.frequency or now is None or then == now or (then is None and not now):
            return 0.0
        offset = self._offset(figure)
        if then is None:  # the point may have the offset in it, or may not
            return self._unknown_offset(abs(offset.value)) if offset and offset.value else 0.0
        if offset and then and is_zero and not offset.uncertain:  # the true zero cancelled in that point's U
            text = Phrase(
                "{} was calibrated with a null, and is used near zero without. U may be too small.", self.name
            )
            return Annotated(offset, warning=text)
        if offset:
            return offset * -scale if now else offset
        if limit := self.specified_offset():
            return self._unknown_offset(limit)
        if now:
            text = Phrase("{} was calibrated without a null, and is used with one. Its offset is not known.", self.name)
        else:
            text = Phrase("{} was calibrated with a null, and is used without. Its offset is not known.", self.name)
        return Annotated(0.0, warning=text)

    def _offset(self, figure: Figure) -> Expression | None:
        """The error at zero with no null. One that a null took away adds no uncertainty: the raw reading had it."""
        at_zero = self.at_zero()
        # A null with two wires is mostly leads, which a use with four does not have.
        alike = [each for each in (figure, at_zero) if each and (each.conditions.wires != 2 or self.use.wires == 2)]
        zeros = [each.zero for each in alike if each.zero is not None]
        if at_zero and not at_zero.conditions.nulled and (at_zero.conditions.range or not zeros):
            return at_zero.error
        return constant(-zeros[0]) if zeros else None

    def _unknown_offset(self, half_width: float) -> Expression:
        line = rectangular(Phrase("{} certified offset", self.name), half_width, self.use.unit)
        return self.influences.sized((self.name, "offset", self.use.unit, self.use.range), line)

    def _for_load(self, stated: Conditions) -> Expression | float:
        """Back to the open circuit. Whoever uses the source takes off what their own load costs."""
        load, use = stated.load, self.use
        if load is None or (output := self.output()).resistance == 0:
            return 0.0
        if output.resistance is None:
            text = Phrase(
                "{} was calibrated with a load on it ({}). Its output resistance is not stated, "
                "so another load is neither corrected for nor part of U.",
                self.name,
                load,
            )
            return 0.0 if use.load == load and load.resistance else Annotated(0.0, warning=text)
        if load.resistance is None:
            reason = Phrase(
                "{} was calibrated at {} with a load that is not known, so its voltage with another load is not. "
                "Give that point with its `load`, or calibrate it again.",
                self.name,
                stated.rounded(),
            )
            raise NotCovered(reason)
        lost = share_lost(output.resistance, load.admittance(use.frequency))
        lost_in_use = share_lost(output.resistance, use.load.admittance(use.frequency)) if use.load else 0.0
        half_width = abs(use.level * (lost - lost_in_use)) * doubt_of_drop([output.stated])
        label, drop = Phrase("{} load at its calibration", self.name), abs(use.level) * lost
        sized = self.influences.sized((self.name, load, use.mode), rectangular(label, half_width, "V", drop))
        return -sized if use.level < 0 else sized
