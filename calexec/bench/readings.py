"""Taking readings: a series, taking one back, and what is done about one that is implausible."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import fmean

from calexec.bench.limits import breach_at
from calexec.bench.stopping import StoppingRule, stopping_rule
from calexec.bench.trouble import consult
from calexec.bench.workbench import Workbench
from calexec.budget.rounding import format_si
from calexec.errors import Command, Implausible, ItemFailed, RangeTooLow, Stop, Unanswered, skipped
from calexec.events import ACCEPTED, ItemDropped, Reading, SeriesEnded, Warned
from calexec.files.models.readings import Readings
from calexec.operator.causes import likeliest_cause
from calexec.operator.typed import Typist
from calexec.phrase import Phrase, as_reason, joined
from calexec.quantities import kind_of, plausible_null, size, suits
from calexec.standards.series_names import series_kind, series_name
from calexec_drivers.errors import NoSignal, Overload, UnderRange
from calexec_drivers.instruments.manual import ManualMeter
from calexec_drivers.roles import Triggered

Meters = dict[str, tuple[str, float | None]]  # by label: the meter, and the reading that is expected of it

_REHEARSED = 10  # readings of a series; the rest would show nothing new
_IMPLAUSIBLE = 0.25
_LOWEST_RANGE = {"V": 0.1}  # of most meters


@dataclass
class _Doubt(Exception):
    error: Exception  # what ends the run if nobody decides
    meter: str
    reading: float  # infinite for an overload
    expected: float

    @property
    def under_range(self) -> bool:
        return isinstance(self.error, UnderRange)

    @property
    def out_of_range(self) -> Phrase:
        if isinstance(self.error, NoSignal):
            return Phrase("finds no signal")
        return Phrase("is under its range") if self.under_range else Phrase("shows an overload")


class SeriesReader:
    def __init__(self, session: Workbench) -> None:
        self._session = session
        self._typists: dict[str, Typist] = {}
        self._triggered: set[str] = set()
        self.accepted: list[tuple[str, float, float]] = []  # far from expected, in this stage: meter, reading, expected
        self.labels: list[str] = []  # of the series that the point in hand has begun
        self.taken = 0  # its readings that still count, with those that it only steered by
        self.rehearsing = False
        self.under_range: set[str] = set()  # of the `widened` meters, those that go down a range instead
        self.begin_point()

    def begin_point(
        self, may_widen: Collection[str] = (), widened: Collection[str] = (), room: Mapping[str, float] = {}
    ) -> None:
        """`may_widen`: meters that are no item, and so may go up a range for an item that gives too much."""
        self.accepted, self.labels, self.taken, self._triggered = [], [], 0, set()
        self._may_widen, self.widened, self._room = may_widen, widened, room
        self.under_range.intersection_update(widened)

    def in_stages(self, stages: Sequence[Callable[[], None]]) -> None:
        """Parts of a point that can each begin with the outputs off, so that a mishap costs only its own part."""
        begun: list[tuple[int, int]] = []
        self._may_widen = ()  # that would cost the finished parts
        while len(begun) < len(stages):
            begun.append((self.taken, len(self.labels)))
            self.accepted = []
            try:
                stages[len(begun) - 1]()
            except Command as command:
                back = command.word == "back"
                if back and self.taken == begun[-1][0]:
                    begun.pop()
                if not begun or not (back or (command.word == "retry" and command.after_trouble)):
                    raise
                self.taken, first = begun.pop()
                series, self.labels = self.labels[first:], self.labels[:first]
                what = Phrase("Part of the point was begun again")
                self._session.prompter.amend("repeated", what, command.why, series=series)
                self._session.hand_over()

    def probe(self, meter: str, expected: float, check: bool) -> float:
        while True:
            self._begin(meter, expected)
            try:
                return self._take(meter, expected if check else None, ())
            except _Doubt as doubt:
                if not check:
                    raise doubt.error from None
                self._resolve(doubt, others=False)

    def series(
        self, meters: Meters, readings: Readings | None, first: float | None, apart: bool
    ) -> dict[str, list[float]]:
        """No series is joined across a time with the outputs off: it begins again."""
        session = self._session
        typed = any(session.by_hand(name) for name, _ in meters.values())
        meter = next(iter(meters.values()))[0]
        signal = session.meter_setting(meter)[0]
        if readings and readings.target and not suits(readings.target.unit, signal.unit):
            raise Stop(f"{meter} reads {signal.unit}, so give the readings' `target` in {signal.unit} or in ppm.")
        rules = {
            label: stopping_rule(readings, typed, size(signal.level, signal.unit), self._room.get(series_kind(label)))
            for label in meters
        }
        fewest = rules[next(iter(meters))].fewest
        left_out = max(fewest - _REHEARSED, 0) if self.rehearsing else 0
        if left_out:
            rules = dict.fromkeys(meters, StoppingRule(_REHEARSED, _REHEARSED))
        if not apart and readings and readings.target:  # it is in the first meter's unit
            rules |= {label: replace(rules[label], target=None) for label in list(meters)[1:]}
        series = self._open(meters, first)
        began = session.clock.now()
        while True:
            try:
                self._fill(meters, series, rules, first)
                break
            except _Doubt as doubt:
                first = None
                if dropped := self._resolve(doubt, others=apart and len(meters) > 1):
                    session.emit(dropped)
                    for label in [label for label, (name, _) in meters.items() if name == doubt.meter]:
                        del meters[label], series[label]
                if session.prompter.operator.decides and doubt.meter not in self._typists:
                    if any(series.values()):
                        session.prompter.amend("repeated", Phrase("The series was begun again"), series=list(series))
                    series = self._open(meters, None)
        if left_out:
            session.keep_duty(rest := left_out * (session.clock.now() - began) / _REHEARSED)
            session.clock.sleep(rest)
        lead = next(iter(meters))
        for label in meters:
            if rules[label].missed(series[label]):
                text = Phrase(
                    "The scatter of '{}' missed its target after {} readings.", series_name(label), rules[label].most
                )
                session.emit(Warned(text))
        session.confirm(*(name for name, _ in meters.values()))
        session.emit(SeriesEnded(list(series), fmean(series[lead]), signal.unit))
        return series

    def _open(self, meters: Meters, first: float | None) -> dict[str, list[float]]:
        for label, (meter, expected) in meters.items():
            self._session.note_series(label, meter)
            self.labels.append(label)
            if first is None:
                self._begin(meter, self._session.meter_setting(meter)[0].level if expected is None else expected)
        return {label: [] for label in meters}

    def _fill(
        self, meters: Meters, series: dict[str, list[float]], rules: Mapping[str, StoppingRule], first: float | None
    ) -> None:
        """The meters take turns, the one with fewest readings first."""
        session, lead = self._session, next(iter(meters))
        order = [label for turn in range(len(series[lead])) for label in series if turn < len(series[label])]

        def add(label: str, value: float) -> None:
            series[label].append(value)
            order.append(label)
            session.emit(Reading(label, value))

        def withdraw(label: str, place: int, why: str | None) -> None:
            meter = meters[label][0]
            reading = format_si(series[label][place], session.meter_setting(meter)[0].unit, 10)
            what = joined(" ", (meter, series_name(label), reading))
            session.prompter.amend("withdrawn", what, why, series=[label], place=place)
            del series[label][place], order[len(order) - 1 - order[::-1].index(label)]
            self.taken -= 1

        def correct(label: str, place: int) -> None:
            reading = self._typed(meters[label][0], lambda typist: typist.corrected(series[label], place))
            if reading == series[label][place]:
                self.taken -= 1
            else:
                withdraw(label, place, Phrase("it disagreed with its series"))
                add(label, reading)

        if first is not None:
            add(lead, first)
        while True:
            label = min(series, key=lambda each: len(series[each]))
            try:
                if label != lead or not all(rules[each].enough(series[each]) for each in meters):
                    session.keep_duty()
                    if label == lead and len(meters) > 1:
                        self._trigger([name for name, _ in meters.values()])
                    add(label, self._take(*meters[label], series[label]))
                elif odd := self._odd_one(meters, series):
                    correct(*odd)
                else:
                    return
            except Command as command:
                if command.word != "back" or not any(meters[each][0] in self._typists for each in order):
                    raise
                while meters[last := order[-1]][0] not in self._typists:
                    withdraw(last, len(series[last]) - 1, command.why)
                withdraw(last, len(series[last]) - 1, command.why)

    def _odd_one(self, meters: Meters, series: Mapping[str, Sequence[float]]) -> tuple[str, int] | None:
        for label, (meter, _) in meters.items():
            if meter in self._typists and (place := self._typists[meter].odd_one(series[label])) is not None:
                return label, place
        return None

    def _trigger(self, meters: Sequence[str]) -> None:
        """Start a reading on each that can, so that they integrate at the same time. Not while a person reads."""
        if any(name in self._typists for name in meters):
            return
        for name in dict.fromkeys(meters):
            if isinstance(meter := self._session.meter(name), Triggered):
                meter.trigger()
                self._triggered.add(name)

    def _begin(self, name: str, expected: float) -> None:
        session = self._session
        session.warm_up()
        if isinstance(meter := session.meter(name), ManualMeter):
            meter.expect(expected)
            if meter.is_typed and session.prompter.operator.decides:
                signal, setup = session.meter_setting(name)
                self._typists[name] = Typist(session.prompter, meter, signal, setup.resolution, expected)

    def _typed(self, name: str, ask: Callable[[Typist], float]) -> float:
        typist = self._typists[name]
        try:
            reading = ask(typist)
        except Overload as error:
            raise _Doubt(error, name, math.inf, typist.expected) from None
        self.taken += 1
        return reading

    def _take(self, name: str, expected: float | None, so_far: Sequence[float]) -> float:
        if name in self._typists:  # who has been asked already whether a strange reading is right
            value = self._typed(name, lambda typist: typist.take(so_far))
            if expected is not None and not self.near(name, value, expected):
                self._accept(name, value, expected)
            return value
        session = self._session
        signal = session.meter_setting(name)[0]
        self._triggered.discard(name)
        try:
            value = session.meter(name).read()
        except Overload as error:
            raise _Doubt(error, name, math.inf, signal.level if expected is None else expected) from None
        if expected and name in self.widened:  # the operator has accepted that it is far out
            self._accept(name, value, expected)
        elif (
            expected is not None
            and not self.near(name, value, expected)
            and not self._was_accepted(name, value, expected)
        ):
            session.confirm(name)  # a source that has tripped explains it better
            parts = session.state.hookup.parts if session.state.hookup else ()
            text = Phrase(
                "{} reads {} where about {} is expected. "
                "Check that {} and the leads are switched on and connected as in the hook-up.",
                name,
                format_si(value, signal.unit, 6),
                format_si(expected, signal.unit, 3),
                ", ".join(part for part in parts if part != name),
            )
            raise _Doubt(Implausible(text), name, value, expected)
        self.taken += 1
        return float(value)

    def near(self, name: str, value: float, expected: float) -> bool:
        signal, setup = self._session.meter_setting(name)
        # A meter that is read by hand may have no range stated. Near zero, its offset still has to pass.
        has_offset = kind_of(signal.unit).zero_by
        guessed = min(1e6 * setup.resolution, _LOWEST_RANGE.get(signal.unit, 0.0) if signal.level else math.inf)
        allowed = max(
            0.0 if expected or signal.four_wire else plausible_null(signal.level, signal.unit),
            _IMPLAUSIBLE * size(signal.level, signal.unit),
            1e-3 * (setup.range or guessed) if has_offset else 0.0,
            20 * setup.resolution,
        )
        return abs(value - expected) <= (allowed or math.inf)

    def _was_accepted(self, name: str, value: float, expected: float) -> bool:
        """Whether it is like a reading that was accepted in this point, also with the current reversed."""
        return any(
            self.near(name, value, sign * reading) and self.near(name, expected, sign * instead_of)
            for meter, reading, instead_of in self.accepted
            for sign in (1, -1)
            if meter == name
        )

    def _accept(self, name: str, value: float, expected: float) -> None:
        self.accepted.append((name, value, expected))
        self._session.note(ACCEPTED)

    def _resolve(self, doubt: _Doubt, others: bool) -> ItemDropped | None:
        """Return once the readings may go on. `others`: this meter is one of several items, and may drop out."""
        session, name, overload = self._session, doubt.meter, math.isinf(doubt.reading)
        live, dropped = sorted(session.state.on), None
        try:
            if name not in self._typists and not (overload and name in self.widened):  # else it is decided already
                self._consult(doubt, others)
        except Unanswered:
            if not others:
                raise doubt.error from None
            dropped = ItemDropped(name, as_reason(str(doubt.error)), overload)
        except Command as command:
            if not (others and command.word == "skip"):
                raise
            session.prompter.amend("skipped", Phrase("{} was skipped", name), command.why)
            dropped = ItemDropped(name, skipped(command.why), False)
        if overload and not dropped:
            dropped = ItemDropped(name, Phrase("{} {}.", name, doubt.out_of_range), True)
            if not others:
                raise ItemFailed(dropped.reason)
        session.take_over(live)
        return dropped

    def _consult(self, doubt: _Doubt, others: bool) -> None:
        session, name, overload = self._session, doubt.meter, math.isinf(doubt.reading)
        while self._triggered and session.prompter.operator.decides:  # or a reading from before the mending would count
            with suppress(Overload):
                session.meter(self._triggered.pop()).read()
        unit = session.meter_setting(name)[0].unit
        seen = doubt.out_of_range if overload else Phrase("reads {}", format_si(doubt.reading, unit, 6))
        what = Phrase("{} {} where about {} is expected", name, seen, format_si(doubt.expected, unit, 3))
        widens = overload and name in self._may_widen and unit != "A" and not isinstance(doubt.error, NoSignal)
        outcome = "the point fails, with no number" if overload else "it is measured as it is, and gets its verdict"
        outcome = f"{name} changes its range, and the item is measured as it is" if widens else outcome
        advice = f"If you accept it, {outcome}."
        if others:
            advice += f" skip leaves out only {name}."
        factor = round(abs(doubt.reading / doubt.expected), 2) if doubt.expected and not overload else 0.0
        if factor > 1 and (breach := breach_at(factor, session.bench, session.station, session.state)):
            advice += f" TAKE CARE: that switches on again, and if the source is at fault, {breach}."
        cause = likeliest_cause(doubt.reading, doubt.expected, unit)
        if doubt.under_range or isinstance(doubt.error, NoSignal):
            cause = "Likeliest cause: a lead is missing. If not, the item gives too little."
        why = consult(session, f"{what}.", cause, advice)
        session.prompter.amend("accepted", what, why)
        if widens:
            if doubt.under_range:
                self.under_range.add(name)
            raise RangeTooLow(name)
        if not overload:
            self._accept(name, doubt.reading, doubt.expected)
