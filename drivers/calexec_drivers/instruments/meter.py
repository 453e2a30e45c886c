"""What the meters share: the choice of range, set-up only on a change, and no reading from an unknown state."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NoReturn, TypeVar

from calexec_drivers.base import Driver
from calexec_drivers.errors import NoSignal, Overload, StateLost, Unsupported
from calexec_drivers.roles import MeterSetup, Signal, Triggered

T = TypeVar("T")

REAR = "rearterminals"


def function_key(signal: "Signal | str") -> str:
    """Its function, with no capitals and no spaces."""
    return "".join(((signal if isinstance(signal, str) else signal.function) or "").split()).casefold()


def digit_of(level: float, digits: int) -> float:
    """A range that is named 2 has the digit of one that is named 1."""
    return float(f"1e{math.ceil(math.log10(level / 2.1)) - digits}")


@dataclass(frozen=True)
class Configuration:
    """How a meter is to take one kind of reading."""

    setup: MeterSetup
    unit: str
    input: str
    command: str
    takes: float  # s for one reading


class MeterDriver(Driver, Triggered):
    role = "meter"
    inputs: tuple[str, ...] = ("input",)
    _active: Configuration | None = None
    _asked: str | None = None  # the command of a reading that was triggered, and is not collected yet

    def configure(self, expected: Signal, input: str | None = None, range: float | None = None) -> MeterSetup:
        if input is not None and input not in self.inputs:
            raise Unsupported(self.name, f"a {self.title} has no input {input!r}; it has {', '.join(self.inputs)}.")
        plan = self._plan(expected, input or self.inputs[0], range)
        self._drop_reading()
        if not self._prepared:
            self.prepare()
        if plan != self._active:
            previous, self._active = self._active, None
            self._apply(plan, previous)
            self._active = plan
        return plan.setup

    @property
    def reading_time(self) -> float:
        """The seconds that one reading is believed to take, as it is set up now."""
        return self._require_plan().takes

    def trigger(self) -> None:
        self._drop_reading()
        self._start(self._require_plan())

    def read(self) -> float:
        return self._measure(self._require_plan())

    def confirm(self) -> None:
        self._drop_reading()
        if self._active or not self._prepared:
            self._verify(self._require_plan())

    def _plan(self, expected: Signal, input: str, range: float | None) -> Configuration:
        """Work out the set-up, sending nothing. Raises Unsupported."""
        raise NotImplementedError

    def _apply(self, plan: Configuration, previous: Configuration | None) -> None:
        raise NotImplementedError

    def _arm(self, plan: Configuration) -> str:
        """Get ready for a reading, and return the command that takes it."""
        raise NotImplementedError

    def _measure(self, plan: Configuration) -> float:
        """One good reading, by way of `_fetch`."""
        raise NotImplementedError

    def _verify(self, plan: Configuration) -> None:
        raise NotImplementedError

    def _forget(self) -> None:
        self._active = self._asked = None

    def _reconnect(self) -> None:
        self._asked = None
        super()._reconnect()

    def _start(self, plan: Configuration) -> str:
        self.link.ask(command := self._arm(plan))
        self._asked = command
        return command

    def _fetch(self, plan: Configuration, parse: Callable[[str], T], patience: float = 0.0) -> T:
        """The reading that was triggered, or else a new one."""
        command = self._asked or self._start(plan)
        self._asked = None
        return self.link.answer(command, parse, plan.takes, patience)

    def _drop_reading(self) -> None:
        """One that was triggered and never collected is of an earlier signal."""
        if self._asked:
            self._fetch(self._require_plan(), str)

    def _require_plan(self) -> Configuration:
        if self._active is None:
            raise StateLost(self.name, "its set-up is not known, so its readings cannot be trusted.")
        return self._active

    def _range_for(self, expected: Signal, full_scales: Mapping[float, float], wanted: float | None) -> float:
        level, top, unit = abs(expected.level), max(full_scales), expected.unit
        if wanted is not None:
            name = next((name for name in full_scales if math.isclose(name, wanted, rel_tol=1e-9)), None)
            if name is None:
                names = ", ".join(f"{name:g}" for name in full_scales)
                self._refuse(expected, f"it has no {wanted:g} {unit} range for that, only {names} {unit}")
            if not level <= full_scales[name]:
                self._refuse(expected, f"its {name:g} {unit} range ends at {full_scales[name]:g} {unit}")
            return name
        if not level <= full_scales[top]:
            self._refuse(expected, f"its top range ends at {full_scales[top]:g} {expected.unit}")
        return next((name for name, full_scale in full_scales.items() if 1.05 * level <= full_scale), top)

    def _require_band(self, expected: Signal, lowest: float, highest: float) -> None:
        if not lowest <= expected.frequency <= highest:
            self._refuse(expected, f"it covers {lowest:g} Hz to {highest:g} Hz there")

    def _refuse(self, expected: Signal, why: str) -> NoReturn:
        at = f" at {expected.frequency:g} Hz" if expected.frequency else ""
        raise Unsupported(self.name, f"a {self.title} cannot measure {expected.level:g} {expected.unit}{at}: {why}.")

    def _counted(self, expected: Signal, lowest: float, highest: float) -> Signal:
        """The signal whose frequency or period is wanted."""
        if not (carrier := expected.carrier) or carrier.unit != "V":
            self._refuse(expected, "it counts a voltage. Give the point's `apply` in volts")
        if not lowest <= carrier.frequency <= highest:
            self._refuse(expected, f"it counts from {lowest:g} Hz to {highest:g} Hz")
        rms = carrier.level / 2 + abs(carrier.square.offset) if carrier.square else carrier.level
        return Signal(rms, "V", carrier.frequency)

    def _no_zero(self, reading: float, plan: Configuration) -> float:
        if plan.unit in ("Hz", "s") and not reading:
            raise NoSignal(self.name, "has nothing to count, and reads 0. Check the connections and the signal.")
        return reading

    def _overload(self, plan: Configuration, what: str = "overload", kind: type[Overload] = Overload) -> Overload:
        where = f"on the {plan.setup.range:g} {plan.unit} range"
        return kind(self.name, f"{what} {where}. Check the connections and the signal.")


def plausible(reading: float, plan: Configuration) -> float:
    """Past full scale a meter reports an overload, so such a number was damaged on its way."""
    if abs(reading) > 1.1 * plan.setup.full_scale:
        raise ValueError("beyond the range")
    return reading
