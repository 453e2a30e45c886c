"""What all drivers share: options, identity, recovery and waiting."""

import re
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal, NoReturn

from pydantic import BaseModel, ConfigDict

from calexec_drivers.errors import LinkError, StateLost, WrongInstrument
from calexec_drivers.roles import ChoosesRange, Clock, HasInputPosts, HasPosts, Identity, Role, Signal
from calexec_drivers.transport.link import Link

POWER_ON = 128  # in the event status register of IEEE 488.2
STRAGGLERS = 10.0  # s to wait for commands that are still on their way
POWER_CYCLED = "was switched off and on, and has lost its settings"


class DriverOptions(BaseModel):
    """This driver has no options."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Driver:
    """The base of every driver, also of a plug-in's.

    It gets no further name, not even a private one, as a plug-in may use that already. What only some drivers can do
    is a `Capability`, and what calexec does with any driver is a function below.
    """

    role: ClassVar[Role]
    Options: ClassVar[type[DriverOptions]] = DriverOptions
    link_defaults: ClassVar[Mapping[str, object]] = {}
    answers = True  # False for an instrument that only listens
    settle = 0.0
    title = ""  # the instrument's name, for messages and where it cannot say
    family = ""  # a regular expression that finds the model in its identity
    identity_query = "*IDN?"
    reply_bit = 16  # in the status byte; 0 if none is known
    on_command = ""  # switches the output on
    off_command = ""  # switches the output off; it follows any command that may still be on its way
    local_command = ""  # gives the front panel back, on a port that has no GPIB Go To Local
    slow_commands = ""  # a regular expression for the commands after which replies may be long in coming

    def __init__(
        self,
        link: Link,
        clock: Clock,
        options: Mapping[str, object] | None = None,
        model: str | None = None,
        serial: str | None = None,
    ) -> None:
        self.link, self.clock, self.name = link, clock, link.name
        self.options = self.Options.model_validate(options or {})
        self._model, self._serial = model, serial
        self._prepared = False
        if not hasattr(self, "found"):
            self.found: dict[str, str] = {}  # settings that bear on a reading and are read, not set; for the record
        link.adopt(self.link_defaults, self.reply_bit, _slow_pattern(self), self.answers)
        link.parting = command_of(self, "off_command")

    def identify(self) -> Identity:
        if not (self.answers and self.identity_query):
            self._reconnect()
            return Identity(self._model or self.title, self._serial)
        reply = self._ask_who()
        try:
            return self._identity(reply)
        except WrongInstrument:
            if (again := self._ask_who()) == reply:
                raise
        return self._identity(again)  # the first was stale or garbled

    def prepare(self) -> None:
        self._prepared = False
        self._forget()
        if not self.link.in_step or self.link.in_doubt:
            self.link.outwait(STRAGGLERS)
            self._reconnect()
        self._resynchronise()
        self._reset()
        self._prepared = True

    def confirm(self) -> None:
        self.link.check()

    def make_safe(self) -> None:
        """Only sources and switches have something to do."""

    def recover(self) -> None:
        """After a LinkError: get back in step with the same instrument. Raises StateLost if it lost power meanwhile."""
        self.link.outwait(STRAGGLERS)
        self._reconnect()
        self._resynchronise()
        if self._prepared:
            self._check_power()

    def _reset(self) -> None:
        """Bring the instrument to a known state."""

    def _forget(self) -> None:
        """Drop what is remembered of the instrument's state."""

    def _check_power(self) -> None:
        """Call `_lose` if the instrument was power-cycled since `_reset`."""

    def _wake(self) -> None:
        """Send what the instrument needs before it can answer."""

    def _lose(self, what: str) -> NoReturn:
        self._prepared = False
        self._forget()
        raise StateLost(self.name, f"{what}.")

    def _reconnect(self) -> None:
        self.link.reopen()
        self.link.in_step = not (self.answers and self.identity_query)  # then there is nothing to synchronise on

    def _resynchronise(self) -> None:
        if self.answers and self.identity_query:
            self._wake()
            self._identity(self.link.synchronise(self.identity_query, self._is_family)[-1])

    def _is_family(self, reply: str) -> re.Match[str] | None:
        return re.search(self.family, reply, re.IGNORECASE)

    def _ask_who(self) -> str:
        self._reconnect()
        try:
            self._wake()
            # Anyone's identity begins with a letter, and a stale reading does not.
            heard = self.link.synchronise(self.identity_query, lambda text: text[:1].isalpha() or self._is_family(text))
        except LinkError as error:
            failure = str(error).removeprefix(f"{self.name}: ")
            raise LinkError(self.name, f"{failure} A different instrument than a {self.title} may be there.") from error
        return heard[-1]

    def _identity(self, reply: str) -> Identity:
        def refuse(wanted: str) -> NoReturn:
            found = f"{self.link.address.resource} answers {reply!r}"
            raise WrongInstrument(
                self.name, f"{found}, but the bench names {wanted}. Correct the address or the bench."
            )

        if not (match := self._is_family(reply)):
            refuse(f"a {self.title}")
        model = (match.groupdict().get("model") or "").upper()
        if model and self._model and model not in re.sub(r"[\s-]", "", self._model.upper()):
            refuse(f"model {self._model}")
        fields = [field.strip() for field in reply.split(",")]
        serial = fields[2] if model and len(fields) >= 4 and fields[2].strip("0") else None
        if serial and self._serial and serial.upper().lstrip("0") != self._serial.upper().lstrip("0"):
            refuse(f"serial number {self._serial}")
        return Identity(model or self._model or self.title, self._serial or serial, reply)

    def _wait_until(self, done: Callable[[], bool], limit: float, expected: float = 0.0) -> bool:
        """Ask at once, again soon, and then not before most of the expected time has passed."""
        start, pause = self.clock.now(), 0.05
        while not done():
            waited = self.clock.now() - start
            if waited >= limit:
                return False
            self.clock.sleep(pause)
            pause = max(0.8 * expected - waited - pause, 0.25)
        return True


# Release 0.1 had none of the names that the next functions read, so its plug-ins may mean something else by them.


def command_of(driver: Driver, name: Literal["on_command", "off_command", "local_command", "slow_commands"]) -> str:
    command = getattr(driver, name, "")
    return command if isinstance(command, str) else ""


def settings_found(driver: object) -> dict[str, str]:
    found = getattr(driver, "found", None) if isinstance(driver, Driver) else None
    settings = found.items() if isinstance(found, dict) else ()
    return {str(name): str(value) for name, value in settings if isinstance(value, str | int | float)}


def output_posts(source: object, signal: Signal) -> str:
    return _answer(source, HasPosts, lambda each: each.posts(signal), str) or ""


def input_posts(meter: object, expected: Signal, range: float | None) -> str:
    return _answer(meter, HasInputPosts, lambda each: each.posts(expected, range), str) or ""


def chosen_range(source: object, signal: Signal) -> float | None:
    span: float | None = _answer(source, ChoosesRange, lambda each: each.range_of(signal), float | int)
    return span


def _answer(driver: object, capability: type, ask: Callable[[Any], object], kind: Any) -> Any:
    """None without the capability. A driver that does not name it, and makes nothing of the question, lacks it."""
    if not isinstance(driver, capability):
        return None
    try:
        answer = ask(driver)
    except (TypeError, AttributeError, LookupError):
        if capability in type(driver).__mro__:
            raise
        return None
    return answer if isinstance(answer, kind) else None


def _slow_pattern(driver: Driver) -> str:
    try:
        return re.compile(command_of(driver, "slow_commands")).pattern
    except re.error:
        return ""


def is_reachable(driver: Driver) -> bool:
    """After a fault on another link, which may have had the same cause. Changes no setting."""
    link = driver.link
    try:
        if link.in_step:
            link.check()
            driver._resynchronise()
    except LinkError:
        return False
    return link.in_step and not link.in_doubt


def give_panel_back(driver: Driver) -> None:
    with driver.link.hurried():
        driver.link.go_to_local(command_of(driver, "local_command"))
