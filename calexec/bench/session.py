"""What a sequence may do at the bench. Every command passes the limits, and every reading goes on the record."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from calexec.bench.four_wire import sense_channels, with_sense_channels
from calexec.bench.hookup import Hookup
from calexec.bench.limits import State, check_function, check_setting, check_state, is_hazardous
from calexec.bench.posts import Posts
from calexec.bench.ranges import Ranges
from calexec.bench.readings import SeriesReader
from calexec.bench.rewiring import request_for, serves
from calexec.bench.station import Station, describe
from calexec.events import (
    Connected,
    Emit,
    ItemDropped,
    LimitStated,
    Noted,
    Notice,
    OutputSet,
    Waiting,
)
from calexec.files.models.bench import Bench
from calexec.files.models.readings import Readings
from calexec.files.parsing.quantity import Quantity
from calexec.operator.prompter import Prompter
from calexec.phrase import Phrase
from calexec_drivers.errors import InstrumentError, Unsupported
from calexec_drivers.instruments.manual import Manual
from calexec_drivers.roles import (
    Amplifier,
    Clock,
    Divider,
    Meter,
    MeterSetup,
    Request,
    SelfSpecifying,
    Signal,
    Source,
    Switch,
)

_SHUNT_HEATING = 120.0
_RANGE_STEP = 3.5  # to the next range down, as from 2.2 V to 700 mV


@dataclass
class Session:
    bench: Bench
    station: Station
    prompter: Prompter
    clock: Clock
    emit: Emit
    ranges: Ranges
    warm_at: float = 0.0  # on the clock
    may_assume: bool = False  # unattended, the first hook-up is taken as made

    def __post_init__(self) -> None:
        self.state = State()
        self.lost: dict[str, Phrase] = {}  # those of several items that have died, and why
        self.retrying = False  # the point in hand was begun before
        self._meters: dict[str, tuple[Signal, MeterSetup]] = {}
        self._inputs: dict[str, str] = {}
        self.shown: dict[str, Signal] = {}  # each source's setting, as it shows it
        self._warned: dict[str, float] = {}  # the highest hazardous voltage announced in this hook-up
        self._coming_on: str | None = None
        self._settled = 0.0  # seconds waited since an output last changed
        self.reader, self._posts = SeriesReader(self), Posts()
        self.prompter.cautions, self.prompter.bench_state = self._live_outputs, self.as_it_should_be

    def live(self) -> list[str]:
        live = [name for name in sorted(self.state.on - {self._coming_on}) if self.state.settings[name].unit != "Ω"]
        return live + [name for name, tester in self.station.testers.items() if tester.on]

    def _live_outputs(self) -> list[str]:
        return [f"The output of {name} is ON. Do not touch its leads." for name in self.live()]

    def as_it_should_be(self) -> list[str]:
        """The hook-up, and what was set by hand."""
        if not (hookup := self.state.hookup):
            return []
        by_hand = (self.driver(name) for name in hookup.parts if self.station.roles.get(name) not in (None, "source"))
        settings = [each.setting for each in by_hand if isinstance(each, Manual) and each.setting]
        return ["The bench should be so:", *(f"  {line}" for line in (*hookup.lines(), *settings))]

    def hand_over(self) -> None:
        """Switch off, so that the operator may touch the leads. Any hazard is announced anew afterwards."""
        self.all_off()
        self._warned.clear()

    def take_over(self, live: Sequence[str]) -> None:
        """Switch these sources on again, and let them settle as they had."""
        settled, off = self._settled, [source for source in live if source not in self.state.on]
        for source in sorted(off, key=lambda name: self.state.settings[name].unit != "Ω"):  # a current needs its path
            self.operate(source)
        self.wait(settled if off else 0.0, "settling")

    def forget_setup(self) -> None:
        """Forget the hook-up and all that is set by hand, so that the operator is asked for them again."""
        self.state.hookup = None
        for driver in self.station.drivers.values():
            if isinstance(driver, Manual):
                driver.prepare()

    def rewired(self) -> None:
        """Wire the simulated bench anew, after the operator has checked the leads."""
        if self.state.hookup:
            self.prompter.instruct(Request("connect", "", data={"connections": self.state.hookup.data()}))

    def driver(self, name: str) -> Any:
        return self.station.drivers[name]

    def by_hand(self, name: str) -> bool:
        return isinstance(self.driver(name), Manual) and self.bench.instruments[name].driver == "manual"

    def connect(self, hookup: Hookup) -> None:
        """Have the bench wired so, unless it is. Nobody is asked to touch live leads."""
        connections, hookup = None, with_sense_channels(hookup, self.station)
        if not self.is_made(hookup):
            self.all_off()
            for switch in list(self.state.routes):
                if not self.by_hand(switch):
                    self.route(switch)
            for meter in [name for name, unit in self.state.functions.items() if unit == "A" and self.by_hand(name)]:
                del self.state.functions[meter]  # the new hook-up says where its leads go
            check_state(self.bench, self.station, replace(self.state, hookup=hookup))  # a reference is always on
            connections = hookup.data()
            self._ask_for(hookup)
        self.emit(Connected(hookup.lines(), connections))

    def is_made(self, hookup: Hookup) -> bool:
        return serves(self.state.hookup, hookup, self.station)

    def _ask_for(self, hookup: Hookup) -> None:
        request = request_for(hookup, self.state.hookup, self.bench, self.station)
        assumed, self.may_assume, self.state.hookup = self.may_assume, False, None
        self.prompter.instruct(replace(request, text="") if assumed else request)
        self.state.hookup = hookup
        self._posts = Posts(hookup)
        self._warned.clear()

    def _use_posts(self, name: str, posts: str) -> None:
        """A source whose leads had to move stays in standby. Unattended, the first posts are taken as made."""
        if self._posts.must_move(name, posts):
            if name in self._posts.in_use or self.prompter.operator.works_the_bench:
                others = sorted(self.state.on - {name})
                self.hand_over()
                text = f"Put the leads of {name} on these posts: {posts}"
                self.prompter.instruct(Request("tell", text, detail=("All outputs are off.",)))
                self.take_over(others)
            self._posts.in_use[name] = posts

    def set(self, source: str, signal: Signal) -> Signal:
        """Set a source, within the limits. Return the setting as the source shows it."""
        check_setting(self.bench, source, signal)
        driver: Source = self.driver(source)
        self.ranges.check_source(source, driver, signal)
        self._use_posts(source, self._posts.of_source(source, driver, signal))
        before = self.state.settings.get(source)
        changes_more_than_level = before is not None and replace(before, level=signal.level) != signal
        if source in self.state.on and changes_more_than_level:
            self.standby(source)  # no mixture of the old and the new level and frequency is ever live
        if source in self.state.on:
            self._allow(replace(self.state, settings={**self.state.settings, source: signal}), source)
        self.shown[source] = driver.set(signal)
        self.state.settings[source] = signal
        if (specification := self.bench[source].specification) and specification.from_instrument:
            if not isinstance(driver, SelfSpecifying):
                raise Unsupported(source, "it cannot be asked for its limits. Give it a `specification` file")
            if stated := driver.uncertainty():
                level = self.shown[source].level
                self.emit(LimitStated(source, level, signal.unit, signal.frequency, stated.limit, stated.days))
        return self.shown[source]

    def operate(self, source: str) -> None:
        if source not in self.state.on:
            self.warm_up()
            self._allow(replace(self.state, on={*self.state.on, source}), source)
            self.state.on.add(source)
            self._coming_on = source
            try:
                self.driver(source).operate()
            finally:
                self._coming_on = None

    def apply(self, source: str, signal: Signal) -> Signal:
        shown = self.set(source, signal)
        self.operate(source)
        return shown

    def _allow(self, state: State, source: str) -> None:
        self._announce(state)
        signal = state.settings[source]
        self._settled = 0.0
        self.emit(OutputSet(source, signal.level, signal.unit, signal.frequency))

    def _announce(self, state: State) -> None:
        """Check this state, and warn of any hazardous voltage that is new in it."""
        for source, voltage in check_state(self.bench, self.station, state).items():
            is_new = abs(voltage.level) > 1.1 * self._warned.get(source, 0.0)
            if is_hazardous(voltage) and is_new:
                gives = "give" if voltage == state.settings[source] else "bring about"
                text = f"DANGER: {source} is about to {gives} {describe(voltage)}. Keep clear of the leads."
                if self.prompter.operator.works_the_bench:
                    self.prompter.instruct(Request("warn", text))
                else:
                    self.emit(Notice(text))
                self._warned[source] = abs(voltage.level)

    def standby(self, source: str) -> None:
        if source in self.state.on:
            if self.state.settings[source].unit == "Ω":  # it may be all that closes a current's path
                check_state(self.bench, self.station, replace(self.state, on=self.state.on - {source}))
            self.driver(source).standby()
            self.state.on.remove(source)

    def all_off(self) -> None:
        """Put every source in standby. Resistances go last, so that no current is left without its path."""
        for tester in self.station.testers.values():
            tester.standby()
        for source in sorted(self.state.on, key=lambda name: (self.state.settings[name].unit == "Ω", name)):
            self.standby(source)

    def set_ratio(self, name: str, ratio: float) -> float:
        divider: Divider = self.driver(name)
        self._allow_factor(name, ratio)
        self.state.factors[name] = ratio = divider.set_ratio(ratio)
        return ratio

    def set_gain(self, name: str, gain: float) -> None:
        amplifier: Amplifier = self.driver(name)
        self._allow_factor(name, gain)
        amplifier.set_gain(gain)
        self.state.factors[name] = gain

    def _allow_factor(self, name: str, factor: float) -> None:
        self._announce(replace(self.state, factors={**self.state.factors, name: factor}))

    def route(self, name: str, *channels: str) -> None:
        """Close these channels of a switch, and no others. Sources go to standby first, and stay there."""
        if self.state.routes.get(name) != channels:
            self.all_off()
            check_state(self.bench, self.station, replace(self.state, routes={**self.state.routes, name: channels}))
            switch: Switch = self.driver(name)
            switch.route((*channels, *sense_channels(self.state.hookup, self.station, name, channels)))
            self.state.routes[name] = channels

    def configure(
        self,
        name: str,
        expected: Signal,
        input: str | None = None,
        range: float | None = None,
        resolution: Quantity | None = None,
    ) -> MeterSetup:
        """An item gets the range and resolution of the point in hand. Raises Unsupported if it has no such range."""
        meter: Meter = self.driver(name)
        if input is not None and input not in meter.inputs:
            raise Unsupported(name, f"it has no input '{input}' that the bus can choose: {', '.join(meter.inputs)}")
        check_function(self.state, name, expected.unit)
        if expected.unit == "A" and self.by_hand(name):  # its leads go to its current terminals
            check_state(self.bench, self.station, replace(self.state, functions={**self.state.functions, name: "A"}))
        setup = self.ranges.set_up(name, meter, expected, input, range, resolution)
        if name in self.reader.widened and expected.unit != "A":  # another current range may need other posts
            level = setup.range / _RANGE_STEP if name in self.reader.under_range else setup.full_scale
            with suppress(Unsupported):  # it has no further range
                setup = self.ranges.set_up(name, meter, replace(expected, level=level), input, None, resolution)
        self._use_posts(name, setup.posts)
        self.state.functions[name] = expected.unit
        self._meters[name], self._inputs[name] = (expected, setup), input or meter.inputs[0]
        return setup

    def reads(self, meter: str) -> str | None:
        """The unit that it was last set to measure."""
        return self._meters[meter][0].unit if meter in self._meters else None

    def lose(self, error: InstrumentError) -> None:
        self.lost[error.instrument] = Phrase("{} stopped working, and was left out from then on.", error.instrument)
        self.emit(Notice(f"{error} The other items go on without it."))

    def drop_lost_items(self, items: Sequence[str]) -> list[str]:
        """Put on the record that those which have died get no number at this point. Return the others."""
        for item in items:
            if item in self.lost:
                self.emit(ItemDropped(item, self.lost[item]))
        return [item for item in items if item not in self.lost]

    def settle(self, seconds: float | None) -> None:
        """Wait so long; with None, as long as the slowest thing in the hook-up needs."""
        if seconds is None:
            parts = self.state.hookup.parts if self.state.hookup else ()
            waits = [self.driver(name).settle for name in parts if name in self.station.drivers]
            heating = any(name in parts for name, entry in self.bench.standards.items() if entry.kind == "shunt")
            seconds = max(*waits, _SHUNT_HEATING if heating else 0.0, 0.0)
        self.wait(seconds, "settling")

    def wait(self, seconds: float, why: str) -> None:
        if seconds > 0:
            self.emit(Waiting(seconds, why))
            self.clock.sleep(seconds)
            self._settled += seconds

    def warm_up(self) -> None:
        self.wait(self.warm_at - self.clock.now(), "warming up")

    def note(self, label: str, **facts: object) -> None:
        self.emit(Noted(label, facts))

    def probe(self, meter: str, expected: float, check: bool = True) -> float:
        """One reading to steer by."""
        return self.reader.probe(meter, expected, check)

    def read(
        self,
        meter: str,
        label: str,
        readings: Readings | None,
        expected: float | None = None,
        first: float | None = None,
    ) -> list[float]:
        """A series on the record. One far from `expected` is for the operator; `first` is a reading just taken."""
        return self.read_together({label: (meter, expected)}, readings, first)[label]

    def read_together(
        self,
        meters: Mapping[str, tuple[str, float | None]],
        readings: Readings | None,
        first: float | None = None,
        apart: bool = False,
    ) -> dict[str, list[float]]:
        """Several meters at once, so that they see the same drift. The first decides when there are enough.

        With `apart`, each is an item in its own right: each must have enough, and one that reads nonsense drops out.
        """
        return self.reader.series(dict(meters), readings, first, apart)

    def meter_setting(self, meter: str) -> tuple[Signal, MeterSetup]:
        return self._meters[meter]

    def note_series(self, label: str, meter: str) -> None:
        signal, setup = self._meters[meter]
        self.note(
            label, meter=meter, input=self._inputs[meter], unit=signal.unit, frequency=signal.frequency, **_facts(setup)
        )
        if meter in self.ranges.in_doubt:
            self.note(label, one_resolution=True)

    def confirm(self, *meters: str) -> None:
        """Ask each instrument in use whether it is still as it was set. Readings count only if all are."""
        wired = self.state.hookup.parts if self.state.hookup else ()
        stages = (name for name in (*self.state.factors, *self.state.routes) if name in wired)
        for name in (*sorted(self.state.on), *stages, *meters):
            self.driver(name).confirm()

    def recover(self, name: str, pause: float) -> None:
        for reset in self.station.recover(name, pause):
            self.state.routes.pop(reset, None)
            self.state.factors.pop(reset, None)
        self.state.on.clear()


def _facts(setup: MeterSetup) -> dict[str, float | None]:
    return {
        "range": setup.range or None,
        "resolution": setup.resolution,
        "resistance": setup.resistance,
        "capacitance": setup.capacitance,
    }
