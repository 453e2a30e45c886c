"""Switching everything off: at the end of a run, from its guardian, and by `calexec safe`."""

import threading
import time
from collections.abc import Callable, Container, Iterable
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any

import pyvisa

from calexec_drivers.base import Driver, give_panel_back
from calexec_drivers.errors import InstrumentError, LinkError, MayStillArrive, WrongInstrument
from calexec_drivers.registry import drivers
from calexec_drivers.roles import Clock, SharesLine
from calexec_drivers.transport.addresses import is_alias, one_spelling, port_key, resolved
from calexec_drivers.transport.link import Address, Link, open_manager
from calexec_drivers.transport.prologix import adapters_kept_open

_PAUSE = 0.2
_SWITCHES_AFTER = 4.5  # the longest that the switches wait for the sources
_STRAGGLERS = 5.0  # for a command that is still on its way
_GIVE_UP = 20.0
_RELEASE = 3.0


@dataclass(frozen=True)
class Bus:
    manager: pyvisa.ResourceManager
    clock: Clock
    log: Callable[[str, str, str], None] | None = None
    virtual: bool = False


@dataclass(frozen=True)
class Target:
    """How to reach one instrument. Plain data, so that the guardian can be handed it."""

    name: str
    driver: str
    resource: str
    adapter: str | None = None
    link: dict[str, Any] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    model: str | None = None
    serial: str | None = None
    visa: str | None = None  # the library that knows its alias

    @property
    def role(self) -> str:
        return drivers()[self.driver].role

    @property
    def has_output(self) -> bool:
        return self.role in ("source", "switch")

    @property
    def address(self) -> tuple[str, ...]:
        """Its adapter and resource, in one spelling whichever bench names it."""
        return tuple(map(one_spelling, filter(None, (self.adapter, self.resource))))

    def clashes_with(self, other: "Target") -> bool:
        """Whether both would obey a command that is meant for one."""
        units = self._unit_on_line, other._unit_on_line
        apart = self.driver == other.driver and None not in units and units[0] != units[1]
        return self.address == other.address and not apart

    @property
    def _unit_on_line(self) -> str | None:
        kind = drivers().get(self.driver)
        return kind.unit_on_line(self.options) if kind and issubclass(kind, SharesLine) else None

    @property
    def key(self) -> str:
        """What a run must have to itself: the instrument, or the whole Prologix adapter, which takes one client."""
        manager = None
        if not self.adapter and is_alias(self.resource):
            with suppress(InstrumentError):
                manager = open_manager(self.visa)
        return port_key(self.adapter or resolved(self.resource, manager))

    def open(self, bus: Bus) -> tuple[Link, Driver]:
        address = Address(self.resource, self.adapter, self.link)
        link = Link(self.name, address, bus.manager, bus.clock, bus.log, bus.virtual)
        return link, drivers()[self.driver](link, bus.clock, self.options, self.model, self.serial)


def make_safe(
    targets: Iterable[Target], bus: Bus, unknown: Container[str] = (), outlast: float = 3.5
) -> dict[str, Exception]:
    """Put sources in standby, open switches, and give every front panel back, over fresh links.

    Return why, for each output that was not confirmed off. Those named as `unknown` are first asked who they are,
    and left alone if they are something else. Each is tried for `outlast` seconds, so that a short outage leaves
    nothing on.
    """
    targets = list(targets)
    unconfirmed: dict[str, Exception] = {
        each.name: LinkError(each.name, "no answer.") for each in targets if each.has_output
    }

    def secure(target: Target) -> None:
        def report(reason: Exception | None) -> None:
            if reason:
                unconfirmed[target.name] = reason
            else:
                del unconfirmed[target.name]

        _secure(target, bus, target.name in unknown, outlast, report)

    def release(target: Target) -> None:
        was_made_safe = target.has_output and target.name not in unconfirmed  # for which it had to identify itself
        _release(target, bus, proven=target.name not in unknown or was_made_safe)

    with adapters_kept_open():
        threads = _start(secure, [each for each in targets if each.role == "source"], bus)
        _join(threads, _SWITCHES_AFTER)
        _join(threads + _start(secure, [each for each in targets if each.role == "switch"], bus), _GIVE_UP)
        outcome = dict(unconfirmed)
        _join(_start(release, targets, bus), _RELEASE)
    return outcome


def _start(work: Callable[[Target], None], targets: list[Target], bus: Bus) -> list[threading.Thread]:
    """Start the work on each target side by side, so that a dead instrument holds up no other."""
    threads = []
    for target in targets:
        if bus.virtual:
            work(target)
        else:
            threads.append(threading.Thread(target=work, args=(target,), daemon=True))
            threads[-1].start()
    return threads


def _join(threads: list[threading.Thread], patience: float) -> None:
    deadline = time.monotonic() + patience
    for thread in threads:
        thread.join(max(0.0, deadline - time.monotonic()))


def _secure(
    target: Target, bus: Bus, identify: bool, outlast: float, report: Callable[[Exception | None], None]
) -> None:
    """Make one target safe, trying for `outlast` seconds. That counts only if no earlier command can still follow."""
    start = bus.clock.now()
    while True:
        link, driver = target.open(bus)
        overtaking = link.in_doubt  # an earlier command is still on its way, and might arrive after this standby
        if overtaking:
            outlast = max(outlast, _STRAGGLERS)
            report(MayStillArrive(target.name, "a command to it was never acknowledged, and may still arrive."))
        with closing(link):
            reason = _attempt(driver, identify)
            if overtaking or link.in_doubt:
                try:
                    link.outwait(1.0)
                except MayStillArrive as error:
                    reason = error
                else:
                    if overtaking:
                        continue
        report(reason)
        worth_another_try = reason is not None and not isinstance(reason, WrongInstrument)
        if not worth_another_try or bus.clock.now() >= start + outlast:
            return
        identify = False
        bus.clock.sleep(_PAUSE)


def _attempt(driver: Driver, identify: bool) -> Exception | None:
    try:
        if identify:
            with suppress(LinkError), driver.link.hurried():  # one that does not answer may still hear
                driver.identify()
        driver.make_safe()
    except Exception as error:  # whatever went wrong, the other instruments must still be reached
        return error
    return None


def _release(target: Target, bus: Bus, proven: bool) -> None:
    """Give its panel back. One that has not proved to be what the bench says gets only GPIB's Go To Local."""
    link, driver = target.open(bus)
    with closing(link):
        for _ in range(3):  # the link that a run has just given up may not be closed yet
            with suppress(Exception), link.hurried():
                if proven:
                    give_panel_back(driver)
                else:
                    link.go_to_local("")
                return
            link.close()
            bus.clock.sleep(_PAUSE)
