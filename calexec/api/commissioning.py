"""Commissioning a bench under the same protection as a run: locks, a guardian, and standby however it ends."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from pathlib import Path

from calexec.bench.hookup import Hookup
from calexec.bench.station import on_twin_at, targets
from calexec.commissioning.examination import Examination, Finding
from calexec.commissioning.sequence import examine
from calexec.commissioning.transcript import HEADING, Transcript
from calexec.errors import Command, Refused, Unanswered
from calexec.files.errors import InputError, Problem, suggest
from calexec.files.models.bench import Bench
from calexec.operator.operators import Operator, Person, SimulatedOperator
from calexec.operator.prompter import Prompter, SimulatedHands
from calexec.operator.remote import tell_remote_operator
from calexec.safety.clock import RealClock
from calexec.safety.locks import claim
from calexec.safety.protection import GuardianOrders, Protection, protected
from calexec.safety.supervisor import Supervisor
from calexec.safety.switch_off import Bus, Target
from calexec.twin.twin import Twin
from calexec.version import __version__
from calexec_drivers.errors import WrongInstrument
from calexec_drivers.registry import drivers
from calexec_drivers.roles import Request
from calexec_drivers.transport.link import open_manager


@dataclass(frozen=True)
class Commissioned:
    findings: list[Finding]
    stopped_by: BaseException | None
    left_on: list[str]  # for each source that may be on, why


@dataclass
class _HookupPrompt:
    """Asks for a hook-up, and says whether it was made."""

    operator: Operator
    simulated_hands: SimulatedHands | None

    def __call__(self, hookup: Hookup) -> bool:
        text = "Connect as follows, and nothing else" if hookup.connections else "Take all leads off the instruments"
        off = "Switch off any other source first. Type skip to do without what needs this."
        request = Request("connect", text, "", {"connections": hookup.data()})
        prompter = Prompter(self.operator, lambda event: None, self.simulated_hands, steerable=True)
        try:
            prompter.instruct(replace(request, detail=(*hookup.lines(), off)))
        except Command as command:
            return command.word != "skip" and self(hookup)
        except Unanswered:  # nobody is there, or only the operator of `calexec sim`
            if not self.simulated_hands:
                return False
            self.operator = SimulatedOperator()
            return self(hookup)
        return True


def chosen(bench: Bench, only: Sequence[str]) -> dict[str, Target]:
    on_bus = targets(bench)
    for name in only:
        if name not in on_bus:
            why = "has no bus" if name in bench.instruments else "is no instrument of this bench"
            raise Refused(f"--only: '{name}' {why}.{suggest(name, on_bus) or ' On the bus: ' + ', '.join(on_bus)}")
    if not on_bus:
        raise Refused("No instrument of this bench is on a bus, so there is nothing to commission.")
    return {name: target for name, target in on_bus.items() if not only or name in only}


def commission(
    bench: Bench,
    only: Sequence[str],
    output: Path,
    show: Callable[[Finding], None],
    warn: Callable[[str], None],
    simulate: bool = False,
) -> Commissioned:
    on_bus = chosen(bench, only)
    if output.is_file() and (text := output.read_bytes()) and not text.startswith(HEADING.encode()):
        raise InputError(Problem(str(output), None, "This file would be overwritten. Name a new one."))
    address = bench.simulation.operator
    with ExitStack() as stack:
        supervisor = stack.enter_context(Supervisor())
        if simulate:
            roles = {name: drivers()[target.driver].role for name, target in on_bus.items()}
            twin = stack.enter_context(closing(Twin(bench, roles, seed=1, mode="demo", today=date.today())))
            on_bus = _simulated(on_bus, twin)
            bus, ask_for_hookup = (
                Bus(twin.manager, twin.clock, virtual=True),
                _HookupPrompt(SimulatedOperator(), twin.perform),
            )
        else:
            keys = {name: target.key for name, target in on_bus.items()}
            stack.enter_context(claim(keys, f"calexec commission (process {os.getpid()})"))
            bus = Bus(open_manager(bench.visa), RealClock())
            ask_for_hookup = _HookupPrompt(Person(), partial(tell_remote_operator, address) if address else None)
        file = stack.enter_context(output.open("wb", buffering=0))
        origin = f"calexec {__version__}"
        if simulate or address:
            origin += ", on simulated instruments"
        transcript = Transcript(file, bus.clock, on_bus.values(), origin)
        limits = {name: bench.instruments[name].limits for name in on_bus}
        exam = Examination({}, bus.clock, ask_for_hookup, transcript, show, limits)
        bus = replace(bus, log=exam.overhear)
        orders = GuardianOrders(bench.visa, output.resolve(), bool(address), warn)
        protection = stack.enter_context(protected(list(on_bus.values()), bus, supervisor, orders))
        stopped_by, unconfirmed = _examine(exam, on_bus, bus, protection)
        protection.keep_trying(unconfirmed.items())
    return Commissioned(exam.findings, stopped_by, [str(why) for why in unconfirmed.values()])


def _simulated(on_bus: Mapping[str, Target], twin: Twin) -> dict[str, Target]:
    moved = {}
    for name, target in on_bus.items():
        if not (resource := twin.resource(name)):
            raise Refused(f"{name} has no simulated model. Choose the others with --only.")
        moved[name] = on_twin_at(target, resource)
    return moved


def _examine(
    exam: Examination, on_bus: Mapping[str, Target], bus: Bus, protection: Protection
) -> tuple[BaseException | None, dict[str, Exception]]:
    """What stopped it early, and the sources that answered and are not confirmed off."""
    exam.drivers = {name: target.open(bus)[1] for name, target in on_bus.items()}
    for driver in exam.drivers.values():
        driver.link.exclusive = True
    answered: set[str] = set()

    def halt() -> None:
        for driver in exam.drivers.values():
            driver.link.halt()
        answered.update(exam.answered)
        for name in on_bus:
            exam.log(name, "?", "It is left safe")

    aftermath = protection.run(lambda: examine(exam), on_bus.values(), halt, answered)
    stopped_by, unconfirmed = aftermath.cause, aftermath.unconfirmed
    outputs = [name for name, target in on_bus.items() if target.has_output]
    for name in outputs:
        belief = "It ends in standby" if on_bus[name].role == "source" else "It ends with every channel open"
        if why := str(unconfirmed.get(name, "")).removeprefix(f"{name}: "):
            exam.conclude(Finding(name, belief, "WRONG" if name in answered else "not checked", why))
        elif exam.drivers[name].answers:
            exam.conclude(Finding(name, belief, "held"))
    sources = {name for name in answered if on_bus[name].role == "source"}
    return stopped_by, {
        n: why for n, why in unconfirmed.items() if n in sources and not isinstance(why, WrongInstrument)
    }
