"""How a belief is put to an instrument, and the only ways in which that may work the bench."""

from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal

from calexec.bench.hookup import Hookup
from calexec.bench.signals import describe
from calexec.files.models.bench import Limits
from calexec_drivers.errors import Garbled, InstrumentError, LinkError, Unsupported
from calexec_drivers.instruments.scpi_meter import ScpiMeter
from calexec_drivers.instruments.tegam_prt73 import PRT73
from calexec_drivers.roles import Clock, Signal

MOST = {"V": 1.0, "A": 1e-3}
Outcome = Literal["held", "WRONG", "not checked"]


class Wrong(Exception):
    """The instrument does not do what the driver believes."""

    def __init__(self, seen: str, cure: str = "") -> None:
        super().__init__(seen)
        self.cure = cure


class NotChecked(Exception):
    """Says why not."""


class NotApplicable(Exception):
    """The driver has no such belief."""


@dataclass(frozen=True)
class Belief:
    text: str
    test: Callable[["Examination", Any], str | None]  # gets the driver, and may say what it saw
    cure: str = ""


@dataclass(frozen=True)
class Finding:
    instrument: str
    belief: str
    outcome: Outcome
    detail: str = ""
    cure: str = ""


@dataclass
class Examination:
    drivers: Mapping[str, Any]
    clock: Clock
    ask_for_hookup: Callable[[Hookup], bool]  # False if nobody made it
    log: Callable[[str, str, str], None]
    show: Callable[[Finding], None]
    limits: Mapping[str, Limits] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.findings: list[Finding] = []
        self.answered: list[str] = []  # those that have proved to be what the bench says
        self.usable: list[str] = []  # those of them that have taken a reset
        self.channels: dict[str, str] = {}  # of each switch, one that it has
        self.last_reply = ""
        self._hookup: Hookup | None = None
        self._unsafe = False
        self._declined: set[Hookup] = set()

    def overhear(self, name: str, mark: str, text: str) -> None:
        """For the links' log."""
        if mark == "<":
            self.last_reply = text
        self.log(name, mark, text)

    def put(self, name: str, belief: Belief) -> bool:
        """Return whether it held. Whatever happens, outputs are off afterwards."""
        driver = self.drivers[name]
        self.log(name, "?", belief.text)
        try:
            finding = self._test(name, belief)
            for source in self.of_role("source"):
                if self._hookup and source.name in self._hookup.parts:
                    source.standby()
        except (Wrong, InstrumentError) as error:
            culprit = self.drivers.get(getattr(error, "instrument", name), driver)
            cure = _cure(culprit, error, getattr(error, "cure", "") or belief.cure * (culprit is driver))
            finding = Finding(name, belief.text, "WRONG", str(error).removeprefix(f"{name}: "), cure)
        if finding is None:
            return False
        self.conclude(finding)
        if finding.outcome == "WRONG":
            self._start_afresh({name, *(self._hookup.parts if self._hookup else ())})
        return finding.outcome == "held"

    def _test(self, name: str, belief: Belief) -> Finding | None:
        try:
            return Finding(name, belief.text, "held", belief.test(self, self.drivers[name]) or "")
        except NotChecked as why:
            return Finding(name, belief.text, "not checked", str(why))
        except NotApplicable:
            return None

    def conclude(self, finding: Finding) -> None:
        self.findings.append(finding)
        self.log(finding.instrument, "=", f"{finding.outcome}: {finding.detail}".removesuffix(": "))
        self.show(finding)

    def of_role(self, role: str) -> list[Any]:
        return [self.drivers[name] for name in self.usable if self.drivers[name].role == role]

    def first_of_role(self, role: str) -> Any:
        if not (found := self.of_role(role)):
            raise NotChecked(f"it needs a {role} on the bus, commissioned along with it")
        return found[0]

    def connect(self, hookup: Hookup) -> None:
        """Nobody is asked to touch leads unless every source has read back its standby."""
        if self._unsafe:
            raise NotChecked("a source is not known to be off")
        if hookup != self._hookup and hookup not in self._declined:
            for source in self.of_role("source"):
                source.standby()
            self._hookup = None
            if self.ask_for_hookup(hookup):
                self._hookup = hookup
            else:
                self._declined.add(hookup)
        if hookup != self._hookup:
            raise NotChecked(
                "the leads were not connected" if hookup.connections else "nobody said that the leads are off"
            )

    def forbid_leads(self) -> None:
        """A source may be on."""
        self._unsafe, self._hookup = True, None

    def leads_off(self) -> None:
        self.connect(Hookup())

    def set(self, source: Any, signal: Signal) -> Signal:
        """Every setting of a source goes through here."""
        size = abs(signal.level)
        assert size <= MOST.get(signal.unit, size)
        for name in {source.name, *(self._hookup.parts if self._hookup else ())} & self.limits.keys():
            limits = self.limits[name]
            most = {"V": limits.voltage, "A": limits.current}.get(signal.unit)
            low, high = limits.frequency or (0.0, signal.frequency)
            per_hertz = signal.unit == "V" and signal.frequency and limits.volts_per_hertz
            too_much = (most is not None and size > most) or (per_hertz and size > per_hertz * signal.frequency)
            if too_much or (signal.frequency and not low <= signal.frequency <= high):
                raise NotChecked(f"{describe(signal)} is beyond the `limits` of {name}")
        shown: Signal = source.set(signal)
        return shown

    def apply(self, source: Any, signal: Signal) -> None:
        """Switch it on, and wait until it reports that it has settled."""
        assert self._hookup is not None
        try:
            self.set(source, signal)
        except Unsupported as error:
            raise NotChecked(str(error).rstrip(".")) from None
        source.operate()

    def settle(self, *parts: Any) -> None:
        """As a run does by default."""
        self.clock.sleep(max(part.settle for part in parts))

    def timed(self, action: Callable[[], object]) -> float:
        start = self.clock.now()
        action()
        return self.clock.now() - start

    def _start_afresh(self, names: Container[str]) -> None:
        """One that cannot be brought back is put no more beliefs. A source among those ends all work with leads."""
        for name in [name for name in self.usable if name in names]:
            driver = self.drivers[name]
            try:
                driver.make_safe()
                driver.prepare()
            except InstrumentError as error:
                self.usable.remove(name)
                self.conclude(Finding(name, "Its other beliefs", "not checked", str(error).removeprefix(f"{name}: ")))
                if driver.role == "source":
                    self.forbid_leads()


@contextmanager
def expecting(kind: type[InstrumentError], otherwise: str) -> Iterator[None]:
    """The driver must raise this. A failed link is never what is expected."""
    try:
        yield
    except (LinkError, Unsupported):
        raise
    except kind:
        return
    raise Wrong(otherwise)


def _cure(driver: Any, error: Exception, own: str) -> str:
    cures = [own] if own else []
    if isinstance(error, LinkError) and not isinstance(error, Garbled):
        cures.append("If it is only slow, raise `timeout` under `link`.")
    if isinstance(driver, ScpiMeter) and not own:
        cures.append("Correct a copy of its table, and name that as `table` in the bench.")
    elif isinstance(driver, PRT73) and not own:
        cures.append("Its options replace each command.")
    elif not own:
        cures.append("Else no option mends this." if cures else "No option mends this.")
    return " ".join(cures)
