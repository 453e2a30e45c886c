"""Runs whose GPIB instruments are behind a front: in this process on the twin's clock, or as a real run."""

import shutil
import subprocess
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from datetime import date
from types import SimpleNamespace
from unittest.mock import patch

from calexec.execution import runner
from calexec.execution.preflight import rehearse
from calexec.execution.rig import build_twin
from calexec.safety.switch_off import Target
from calexec_drivers.roles import Request
from calexec_drivers.transport import prologix
from calexec_drivers.transport.link import open_manager
from lab import CALEXEC
from processes import start
from transports.adapter import Prologix
from transports.gateway import Gateway
from transports.gpib import Gpib

FRONTS = {"vxi11": Gateway, "prologix": Prologix}


@contextmanager
def simulated_behind(kind):
    """Each simulated run now goes through pyvisa-py and a new front. Gives the list of those fronts."""
    fronts, open_target = [], Target.open

    def build(*arguments):
        twin = build_twin(*arguments)
        for earlier in fronts[-1:]:
            earlier.close()
        fronts.append(kind(Gpib(twin)))
        return twin

    def open_behind(target, bus):
        front = fronts[-1] if fronts and bus.manager is fronts[-1].bus.twin.manager else None
        if front and target.name in front.bus.addresses:  # and not a rehearsal, or a serial port
            # An adapter cannot say that a read has timed out, so the wait for that is real.
            link = {"timeout": 0.2} if issubclass(kind, Prologix) else {}
            target, bus = replace(target, **front.entry(target.name), link=link), replace(bus, manager=manager)
        return open_target(target, bus)

    manager = open_manager("@py")
    with (
        patch.object(runner, "build_twin", build),
        patch.object(Target, "open", open_behind),
        patch.multiple(prologix, _ONE_READ=0.02, GLANCE=0.01),
        patch("calexec_drivers.transport.link.SLOWEST", 10.0),
    ):
        try:
            yield fronts
        finally:
            for front in fronts[-1:]:
                front.close()


@contextmanager
def bench_behind(lab, kind, *steps):
    """A twin behind a front, wired for the steps, with a bench file that points at it."""
    program = lab.program(*steps)
    twin = build_twin(program, "demo", 1, date.today())
    twin.perform(Request("connect", "", data={"connections": rehearse(program, date.today()).first_connections}))
    twin.clock.follow_real_time()
    with ExitStack() as stack:
        front = stack.enter_context(closing(kind(Gpib(twin))))
        front.bus.hasty = True
        entries = {name: front.entry(name) for name in front.bus.addresses}
        procedure, bench, _ = lab.bench(visa="@py", instruments=entries).files(*steps)
        stack.callback(shutil.rmtree, lab.runs, ignore_errors=True)  # which ends a guardian that is still trying

        def launch(*words):
            words = (*(words or ("run", procedure, "--unattended")), "--bench", bench)
            streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            process = stack.enter_context(start([*CALEXEC, *words], cwd=lab.folder, encoding="utf-8", **streams))
            stack.callback(process.kill)
            return process

        yield SimpleNamespace(front=front, bus=front.bus, file=bench, launch=launch)
