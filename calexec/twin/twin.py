"""A bench's simulated twin: its instruments on a virtual bus, its parts in one circuit, and an operator."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from datetime import date
from random import Random
from typing import TYPE_CHECKING, Any

from calexec.files.errors import InputError, Problem, suggest
from calexec.files.models.bench import Bench, InstrumentEntry
from calexec.files.models.job import Ambient
from calexec.files.models.simulation import SimulatedPart, Simulation
from calexec.twin.draws import Mode as Mode
from calexec.twin.draws import World
from calexec.twin.hidden_errors import HiddenErrors
from calexec.twin.models import model_of
from calexec.twin.parts import build_part
from calexec_drivers.roles import Request, Role
from calexec_sim.bus import Bus, Fault
from calexec_sim.circuit import Circuit
from calexec_sim.circuit import Part as Part
from calexec_sim.circuit import Truth as Truth
from calexec_sim.clock import VirtualClock
from calexec_sim.instrument import HasRanges, Instrument, Nameplate
from calexec_sim.operator import perform
from calexec_sim.parts import Source
from calexec_sim.registry import model_for
from calexec_sim.visa import open_manager

if TYPE_CHECKING:
    from calexec_sim.server import Served

_LEADS = 0.01, 0.05  # Ω


class Twin:
    """`roles` names the instruments to build. `effects` are the effects that the procedure states, by part.

    A part in `physical` is taken as it is, and owes nothing to what the bench says of it.
    """

    def __init__(
        self,
        bench: Bench,
        roles: Mapping[str, Role],
        *,
        seed: int,
        mode: Mode,
        today: date,
        ambient: Ambient | None = None,
        effects: Mapping[str, Mapping[str, object]] = {},
        physical: Mapping[str, Part] = {},
    ) -> None:
        if problems := list(_problems(bench)):
            raise InputError(*problems)
        simulation = Simulation(noise=False) if mode == "rehearsal" else bench.simulation
        world = World(seed, mode, simulation.noise, today, ambient or Ambient())
        kinds: dict[str, str] = {**{name: entry.kind for name, entry in bench.standards.items()}, **roles}
        plain = SimulatedPart()
        knobs = {name: simulation.parts.get(name, plain) for name in kinds}

        def part(name: str) -> Part:
            model = model_of(bench.instruments[name]) if name in roles else None
            ranges = model.ranges if model and issubclass(model, HasRanges) else None
            hidden = HiddenErrors(name, kinds[name], bench[name], knobs[name], world, ranges)
            return build_part(hidden, effects.get(name, {}))

        parts = [physical.get(name) or part(name) for name in kinds]
        drawn = Random(f"{seed} leads").uniform(*_LEADS) if mode == "trial" and world.noise else 0.0
        leads = drawn if simulation.leads is None else simulation.leads
        self.clock = VirtualClock()
        self._circuit = Circuit(parts, self.clock, Random(seed) if world.noise else None, leads)
        self.harm = self._circuit.harm
        models = {name: self._model(name, bench.instruments[name], knobs[name]) for name in roles}
        faults = [Fault(f.kind, f.at, f.instrument, f.count, f.seconds) for f in simulation.faults if mode == "demo"]
        self._bus = Bus({name: model for name, model in models.items() if model}, faults)
        wishes = {name: bench.instruments[name].resource or "" for name in self._bus.instruments}
        self.manager, self._resources = open_manager(self._bus, wishes)

    def _model(self, name: str, entry: InstrumentEntry, knobs: SimulatedPart) -> Instrument[Any] | None:
        if not (model := model_of(entry, knobs.model)):
            return None
        part = self._circuit.parts[name]
        if not isinstance(part, model.works):  # a stranger at this address, which is wired to nothing
            Circuit([part := model.works(name)], self.clock)
        boosted = (entry.limits.current or 0.0) > 2.2 or "5725" in f"{entry.model} {entry.description}"
        own_model = knobs.model in (None, entry.driver) and entry.model
        serial = knobs.serial or entry.serial or Nameplate.serial
        unit = int(entry.options.get("unit") or 0) if entry.driver == "srs-sr560" else 0
        return model(part, Nameplate(own_model or "", serial, boosted, unit))

    def resource(self, name: str) -> str | None:
        """What to open on `manager`. None if the instrument has no model, and is worked by hand."""
        return self._resources.get(name)

    @property
    def exchanges(self) -> int:
        return self._bus.exchanges

    def live(self) -> list[str]:
        """A decade box that is set by hand has no output to be on."""
        sources = (part for part in self._circuit.parts.values() if isinstance(part, Source) and part.on)
        has_output = (part for part in sources if part.name in self._bus.instruments or part.is_live() or part.is_emf)
        return [part.name for part in has_output if not part.passive]

    def perform(self, request: Request) -> float | None:
        return perform(self._circuit, request.verb, request.instrument, request.data)

    def snapshot(self) -> dict[str, Truth]:
        return self._circuit.snapshot()

    def serve(self) -> "Served":
        """From here on, reach the twin only through the sockets: it is not safe to share between threads."""
        from calexec_sim.server import Served

        self.clock.follow_real_time()
        return Served(self._bus, self._answer)

    def _answer(self, verb: str, name: str, data: Mapping[str, Any]) -> dict[str, object]:
        if verb != "state":
            return {"value": perform(self._circuit, verb, name, data)}
        snapshot = {name: asdict(truth) for name, truth in self.snapshot().items()}
        return {
            "value": None,
            "live": self.live(),
            "harm": self.harm,
            "exchanges": self.exchanges,
            "snapshot": snapshot,
        }

    def close(self) -> None:
        self.manager.close()


def _problems(bench: Bench) -> Iterator[Problem]:
    simulation, names = bench.simulation, bench.part_names
    for name, knobs in simulation.parts.items():
        if name not in names:
            yield simulation.problem(f"the bench has nothing named '{name}'.{suggest(name, names)}", "parts", name)
        if knobs.model and not model_for(knobs.model):
            yield knobs.problem(f"no simulated instrument is named '{knobs.model}'. Give a driver's name.", "model")
    for fault in simulation.faults:
        if fault.instrument and fault.instrument not in bench.instruments:
            hint = suggest(fault.instrument, bench.instruments)
            yield fault.problem(f"the bench has no instrument '{fault.instrument}'.{hint}", "instrument")
