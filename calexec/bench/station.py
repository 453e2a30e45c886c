"""The drivers of one run, built from the bench."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import Any

from pyvisa import rname

from calexec.bench.meter_table import table_problems
from calexec.bench.signals import PanelWords
from calexec.bench.tester import SafetyTester
from calexec.errors import Refused
from calexec.events import Emit, Found, Identified
from calexec.files.errors import Problem, suggest
from calexec.files.models.bench import Bench, InstrumentEntry
from calexec.files.parsing.reader import check
from calexec.operator.operators import SimulatedOperator
from calexec.operator.prompter import Prompter
from calexec.safety.switch_off import Bus, Target
from calexec_drivers.base import Driver, is_reachable, settings_found
from calexec_drivers.errors import InstrumentError, LinkError
from calexec_drivers.instruments.external import JosephsonVoltmeter
from calexec_drivers.instruments.manual import BY_ROLE, Manual, ManualSource, Panel
from calexec_drivers.registry import drivers
from calexec_drivers.roles import AlsoMeasures, Role
from calexec_drivers.transport.link import Link, LinkSettings

WITHOUT_BUS: dict[str, type[Manual]] = {"manual": Manual, "josephson": JosephsonVoltmeter}

# Options that fit the real instrument or its surroundings, and would not fit its simulated model.
NOT_SIMULATED = (
    "file",
    "set_command",
    "set_answers",
    "read_command",
    "identity_command",
    "identity",
    "acal_code",
    "terminal_switch",
)

_RECOVERY = 5.0  # s after which one retry of a point no longer tries to mend the links


def fixed_role(entry: InstrumentEntry) -> Role | None:
    """The role that its driver has. None for a manual instrument, whose role follows from its use."""
    if entry.driver in WITHOUT_BUS:
        return None if entry.driver == "manual" else "meter"
    return drivers()[entry.driver].role


def can_measure(entry: InstrumentEntry) -> bool:
    """Of a source: whether it has an input too."""
    return entry.driver == "manual" or issubclass(drivers().get(entry.driver, object), AlsoMeasures)


def targets(bench: Bench) -> dict[str, Target]:
    return {
        name: Target(name, e.driver, e.resource, e.adapter, e.link, e.driver_options, e.model, e.serial, bench.visa)
        for name, e in bench.instruments.items()
        if e.resource and e.driver not in WITHOUT_BUS
    }


def on_twin_at(target: Target, resource: str) -> Target:
    return replace(target, resource=resource, adapter=None, link={}, options=_simulated_options(target.options))


def _simulated_options(options: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key not in NOT_SIMULATED}


def bench_problems(bench: Bench) -> Iterator[Problem]:
    """What only the drivers can find wrong with a bench."""
    known: dict[str, type[Manual | Driver]] = {**drivers(), **WITHOUT_BUS}
    on_bus = targets(bench)
    for name, entry in bench.instruments.items():
        if name in bench.standards:
            yield entry.problem(f"'{name}' names both an instrument and a standard. Rename one.")
        if entry.driver not in known:
            hint = suggest(entry.driver, known) or " `calexec list` shows them all."
            yield entry.problem(f"there is no driver '{entry.driver}'.{hint}", "driver")
            continue
        options = known[entry.driver].Options
        faults = table_problems(entry, options)
        yield from faults or check(options, entry.driver_options, entry, "options")
        if entry.driver in WITHOUT_BUS:
            continue
        yield from check(LinkSettings, entry.link, entry, "link")
        if not entry.resource:
            yield entry.problem(f"{name} needs a `resource`: its VISA address, such as GPIB0::4::INSTR.")
        elif not _is_address(entry.resource):
            cure = "Write it like GPIB0::4::INSTR, ASRL3::INSTR or TCPIP::host::3490::SOCKET."
            yield entry.problem(f"'{entry.resource}' is neither a VISA address nor an alias. {cure}", "resource")
        elif first := next((n for n in takewhile(name.__ne__, on_bus) if on_bus[n].clashes_with(on_bus[name])), None):
            yield entry.problem(f"{name} has the same address as {first}. Give each its own.", "resource")


def _is_address(resource: str) -> bool:
    with suppress(rname.InvalidResourceName):
        return bool(rname.parse_resource_name(resource))
    return bool(re.fullmatch(r"visa://.+|[^\W\d][\w -]*", resource))


class Station:
    """`simulated_at` gives each instrument's resource on the twin; one without a model is worked as a manual one is."""

    def __init__(
        self,
        bench: Bench,
        roles: Mapping[str, Role],
        bus: Bus,
        prompter: Prompter,
        simulated_at: Callable[[str], str | None] | None = None,
    ) -> None:
        self.roles = roles
        self.drivers: dict[str, Any] = {}  # each is of the role that the procedure was checked to give it
        self.targets: dict[str, Target] = {}
        self.answered: set[str] = set()  # those that proved to be what the bench says
        self.testers: dict[str, SafetyTester] = {}  # meters, worked by hand, that have an output of their own
        self._links: list[Link] = []
        self._broken: set[str] = set()
        self._clock = bus.clock
        on_bus = targets(bench)
        for name in sorted(roles, key=lambda name: (roles[name] != "source", roles[name] != "switch")):
            entry, target = bench.instruments[name], on_bus.get(name)
            if target and simulated_at and (resource := simulated_at(name)):
                target = on_twin_at(target, resource)
            elif target and simulated_at:
                unseen = Prompter(SimulatedOperator(), lambda event: None, prompter.simulated_hands)
                panel = _panel(name, entry, unseen, bus)
                self.drivers[name] = BY_ROLE[roles[name]](replace(panel, resolution=panel.resolution or 1e-12), {})
                continue
            if target:
                self.targets[name] = target
                link, self.drivers[name] = target.open(bus)
                link.exclusive = True
                self._links.append(link)
            else:
                kind = BY_ROLE[roles[name]] if entry.driver == "manual" else WITHOUT_BUS[entry.driver]
                options = _simulated_options(entry.driver_options) if simulated_at else entry.driver_options
                self.drivers[name] = kind(_panel(name, entry, prompter, bus), options)

    def meter(self, name: str) -> Any:
        """A meter's driver, or the measuring side of a source's."""
        driver = self.drivers[name]
        return driver.meter if isinstance(driver, AlsoMeasures) else driver

    def measures_at(self, name: str, terminals: str) -> bool:
        role = self.roles.get(name)
        return role == "meter" or (role == "source" and terminals in ("input", "current", "jaws"))

    def start(self, emit: Emit, before: Mapping[str, tuple[str, str | None]]) -> None:
        """Check who answers, and bring each to a known state with outputs off: sources first, then switches."""
        failures = []
        for name, driver in self.drivers.items():
            try:
                identity = self._twice(driver.identify)
                self.answered.add(name)
                emit(Identified(name, identity.model, identity.serial, identity.reply))
                self._twice(driver.make_safe)
                if before.get(name, found := (identity.model, identity.serial)) != found:
                    then, now = (" ".join(filter(None, each)) for each in (before[name], found))
                    failures.append(f"{name} was {then} when the run began, but is now {now}. Start a new run.")
            except InstrumentError as error:
                failures.append(str(error))
        if failures:
            raise Refused("\n".join(failures))
        for driver in self.drivers.values():
            self._twice(driver.prepare)
            if settings := settings_found(driver):
                emit(Found(driver.name, settings))

    def recover(self, name: str, pause: float) -> set[str]:
        """After a fault on one link: sources off, then each broken link mended. Return those set up afresh."""
        deadline = self._clock.now() + _RECOVERY
        self._broken.add(name)
        while True:
            try:
                self._mend(pause)
            except LinkError as error:
                self._broken.add(error.instrument)
                if self._clock.now() >= deadline:
                    raise
            else:
                mended, self._broken = self._broken, set()
                return mended

    def _mend(self, pause: float) -> None:
        """One fault, such as an adapter that was unplugged, may have broken every link."""
        failures = []
        for source in sorted((n for n in self.drivers if self.roles[n] == "source"), key=self._broken.__contains__):
            try:
                self.drivers[source].make_safe()
            except LinkError as error:
                failures.append(error)
        self._clock.sleep(max(pause, 0.5))
        if failures:
            raise failures[0]
        for name, driver in self.drivers.items():
            if name in self._broken or (name in self.targets and not is_reachable(driver)):
                self._broken.add(name)
                driver.recover()
                driver.prepare()

    def switched_by_hand(self) -> list[ManualSource | SafetyTester]:
        return [
            *(driver for driver in self.drivers.values() if isinstance(driver, ManualSource)),
            *self.testers.values(),
        ]

    def left_on_by_hand(self) -> list[ManualSource | SafetyTester]:
        return [each for each in self.switched_by_hand() if each.on]

    def halt(self) -> None:
        """Nothing more goes out over this station's links, whatever the sequence is doing."""
        for link in self._links:
            link.halt()

    def _twice(self, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except LinkError:
            self._clock.sleep(0.3)
            return action()


def _panel(name: str, entry: InstrumentEntry, prompter: Prompter, bus: Bus) -> Panel:
    limits = entry.limits
    return Panel(
        name,
        prompter,
        bus.clock,
        PanelWords(),
        entry.model,
        entry.serial,
        abs(entry.resolution.value) if entry.resolution else None,
        limits.voltage,
        limits.volts_per_hertz,
        limits.frequency,
        entry.resolution.unit if entry.resolution else "",
    )
