"""What a sequence may do at the bench. Every command passes the limits, and every reading goes on the record."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from typing import Any

from calexec.bench.duty import DutyWatch
from calexec.bench.four_wire import sense_channels, with_sense_channels
from calexec.bench.functions import Functions
from calexec.bench.hookup import Hookup
from calexec.bench.limits import State, check_function, check_setting, check_state, is_hazardous, parts_with_duty
from calexec.bench.posts import Posts, with_current_posts
from calexec.bench.ranges import Ranges
from calexec.bench.readings import SeriesReader
from calexec.bench.rewiring import request_for, serves
from calexec.bench.signals import applied, as_sine, is_passive, level_words
from calexec.bench.station import Station
from calexec.budget.equation import Equation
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
from calexec_drivers.instruments.manual import Manual, ManualMeter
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
        self.own_zeros: dict[object, tuple[float, float]] = {}  # of items, while they serve: the range, and the reading
        self.reader, self._posts, self._functions = SeriesReader(self), Posts(), Functions(self)
        self._duty = DutyWatch(self.bench, self.clock, self._cut_off)
        self.prompter.while_asking = self._duty.while_asking
        self.prompter.cautions, self.prompter.bench_state = self._live_outputs, self.as_it_should_be

    def live(self) -> list[str]:
        live = [name for name in sorted(self.state.on - {self._coming_on}) if not is_passive(self.state.settings[name])]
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
        self.own_zeros.clear()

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

    def was_handled(self, name: str) -> None:
        """Its dials may stand anywhere now, and the operator is near the leads."""
        self.hand_over()
        if isinstance(driver := self.station.drivers.get(name), Manual):
            driver.prepare()

    def rewired(self) -> None:
        """Wire the simulated bench anew, after the operator has checked the leads."""
        if self.state.hookup:
            self.prompter.instruct(Request("connect", "", data={"connections": self.state.hookup.data()}))

    def driver(self, name: str) -> Any:
        return self.station.drivers[name]

    def meter(self, name: str) -> Any:
        return self.station.meter(name)

    def as_taken_by(self, name: str, signal: Signal) -> Signal:
        """As much of the signal as this instrument's driver is told. Raises Unsupported if that is not enough."""
        return self._functions.as_taken_by(name, signal)

    def by_hand(self, name: str) -> bool:
        return isinstance(self.driver(name), Manual) and self.bench.instruments[name].driver == "manual"

    def connect(self, hookup: Hookup) -> None:
        """Have the bench wired so, unless it is. Nobody is asked to touch live leads."""
        connections, hookup = None, with_current_posts(with_sense_channels(hookup, self.station), self.station.drivers)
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
        self.own_zeros.clear()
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
        if signal.unit == "Hz" and signal.carrier:  # any source of AC gives a frequency
            carrier = self.set(source, replace(signal.carrier, function=signal.function))
            self.shown[source] = replace(signal, level=carrier.frequency, carrier=carrier)
            return self.shown[source]
        driver: Source = self.driver(source)
        taken, given = self.as_taken_by(source, signal), signal.on_terminals
        check_setting(self.bench, source, given)
        self.ranges.check_source(source, driver, taken)
        self._use_posts(source, self._posts.of_source(source, driver, taken))
        before = self.state.settings.get(source)
        changes_more_than_level = before is not None and replace(before, level=given.level) != given
        if source in self.state.on and changes_more_than_level:
            self.standby(source)  # no mixture of the old and the new level and frequency is ever live
        self._functions.before_set_up(source, signal.function, is_a_meter=False)
        if source in self.state.on:
            self._allow(replace(self.state, settings={**self.state.settings, source: given}), source)
        self.shown[source] = driver.set(taken)
        self.state.settings[source] = given
        self._follow_duty(self.state)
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
        if self._duty.duties:
            self.wait(self._duty.rest_needed(parts_with_duty(self.bench, self.station, state)), "cooling down")
        self._announce(state)
        self._follow_duty(state)
        signal = state.settings[source]
        self._settled = 0.0
        self.emit(OutputSet(source, signal.level, signal.unit, signal.frequency))

    def _follow_duty(self, state: State) -> None:
        if self._duty.duties:
            self._duty.follow(parts_with_duty(self.bench, self.station, state))

    def paused_for(self, seconds: float) -> None:
        """The run goes on so long after it ended, when any part may have been hot."""
        self._duty.loaded_until(self.clock.now() - seconds)

    def keep_duty(self, seconds: float | None = None) -> None:
        """Before something that takes so long, or as long as the last did: end the point if a part would overheat."""
        if self._duty.duties and (overrun := self._duty.overrun(seconds)):
            self.all_off()
            raise overrun

    def _cut_off(self) -> None:
        for source in sorted(self.state.on):
            if self.state.settings[source].unit != "Ω" and not isinstance(self.driver(source), Manual):
                self.driver(source).standby()

    def _announce(self, state: State) -> None:
        """Check this state, and warn of any hazardous voltage that is new in it."""
        for source, voltage in check_state(self.bench, self.station, state).items():
            is_new = abs(voltage.level) > 1.1 * self._warned.get(source, 0.0)
            if is_hazardous(voltage) and is_new:
                setting = state.settings[source]
                is_its_own = (setting.unit, as_sine(setting).level) == ("V", voltage.level)
                what = f"give {level_words(setting)}" if is_its_own else f"bring about {level_words(voltage)}"
                text = f"DANGER: {source} is about to {what}. Keep clear of the leads."
                if self.prompter.operator.works_the_bench:
                    self.prompter.instruct(Request("warn", text))
                else:
                    self.emit(Notice(text))
                self._warned[source] = abs(voltage.level)

    def standby(self, source: str) -> None:
        if source in self.state.on:
            if self.state.settings[source].unit == "Ω":  # it may be all that closes a current's path
                check_state(self.bench, self.station, replace(self.state, on=self.state.on - {source}))
            with self._duty.switching_off():
                self.driver(source).standby()
            self.state.on.remove(source)
            self._follow_duty(self.state)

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
        shows: Equation | None = None,
    ) -> MeterSetup:
        """An item gets the range and resolution of the point in hand. Raises Unsupported if it has no such range.

        `shows` says how its display follows from the signal's carrier, which only a simulated bench needs to be told.
        """
        meter: Meter = self.meter(name)
        taken, unit = self.as_taken_by(name, expected), expected.on_terminals.unit
        if input is not None and input not in meter.inputs:
            raise Unsupported(name, f"it has no input '{input}' that the bus can choose: {', '.join(meter.inputs)}")
        check_function(self.state, name, unit)
        self._functions.before_set_up(name, expected.function, is_a_meter=True)
        self._functions.tell_twin(name, expected.carrier, shows)
        if unit == "A" and self.by_hand(name):  # its leads go to its current terminals
            check_state(self.bench, self.station, replace(self.state, functions={**self.state.functions, name: "A"}))
        setup = self.ranges.set_up(name, meter, expected, input, range, resolution, taken)
        if name in self.reader.widened and expected.unit != "A":  # another current range may need other posts
            level = setup.range / _RANGE_STEP if name in self.reader.under_range else setup.full_scale
            with suppress(Unsupported):  # it has no further range
                setup = self.ranges.set_up(name, meter, replace(taken, level=level), input, None, resolution)
        self._use_posts(name, setup.posts)
        self._functions.after_set_up(name, expected.function)
        self.state.functions[name] = unit
        self._meters[name], self._inputs[name] = (expected, setup), input or meter.inputs[0]
        return setup

    def select(self, name: str, expected: Signal) -> None:
        """Put an item on a function from which no reading is taken. Without a unit, nothing is applied to it."""
        meter = self.meter(name) if name in self.station.drivers else None
        if isinstance(meter, ManualMeter):
            check_function(self.state, name, expected.unit)
            self._functions.tell_twin(name, None, None)
            if expected.unit or expected.function:
                meter.select(expected)
            self.state.functions[name] = expected.unit
        elif expected.unit:
            self.configure(name, expected)
        else:
            self._functions.ask_for(name, expected.function)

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
            self.keep_duty(seconds)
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
        if signal.sensor:
            self.note(label, sensor=signal.sensor)
        if signal.carrier:
            self.note(label, carrier=astuple(applied(signal.carrier)))
        if meter in self.ranges.in_doubt:
            self.note(label, one_resolution=True)

    def confirm(self, *meters: str) -> None:
        """Ask each instrument in use whether it is still as it was set. Readings count only if all are."""
        wired = self.state.hookup.parts if self.state.hookup else ()
        stages = (name for name in (*self.state.factors, *self.state.routes) if name in wired)
        for name in (*sorted(self.state.on), *stages):
            self.driver(name).confirm()
        for name in meters:
            (self.driver(name) if name in self.state.on else self.meter(name)).confirm()

    def recover(self, name: str, pause: float) -> None:
        for reset in self.station.recover(name, pause):
            self.state.routes.pop(reset, None)
            self.state.factors.pop(reset, None)
        self.state.on.clear()
        self.own_zeros.clear()
        self._follow_duty(self.state)


def _facts(setup: MeterSetup) -> dict[str, float | None]:
    return {
        "range": setup.range or None,
        "resolution": setup.resolution,
        "resistance": setup.resistance,
        "capacitance": setup.capacitance,
    }
