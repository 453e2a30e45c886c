"""What all drivers share: options, identity, recovery and waiting."""

import re
from collections.abc import Callable, Mapping
from typing import ClassVar, NoReturn

from pydantic import BaseModel, ConfigDict

from calexec_drivers.errors import LinkError, NoReply, StateLost, WrongInstrument
from calexec_drivers.roles import Clock, Identity, Role
from calexec_drivers.transport.link import Link

POWER_ON = 128  # in the event status register of IEEE 488.2
STRAGGLERS = 10.0  # s to wait for commands that are still on their way
POWER_CYCLED = "was switched off and on, and has lost its settings"


class DriverOptions(BaseModel):
    """This driver has no options."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, allow_inf_nan=False)


class Driver:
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
        self.found: dict[str, str] = {}  # settings that bear on a reading and are read, not set; for the record
        link.adopt(self.link_defaults, self.reply_bit, self.slow_commands, self.answers)
        link.parting = self.off_command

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

    def is_on(self) -> bool:
        """Whether the output is seen to be on, from any state. False where it cannot say."""
        return False

    @classmethod
    def unit_on_line(cls, options: Mapping[str, object]) -> str | None:
        """Its own address, where several can share one port."""
        return None

    def is_reachable(self) -> bool:
        """After a fault on another link, which may have had the same cause. Changes no setting."""
        try:
            if self.link.in_step:
                self.link.check()
                self._resynchronise()
        except LinkError:
            return False
        return self.link.in_step and not self.link.in_doubt

    def release(self) -> None:
        """Give the front panel back."""
        with self.link.hurried():
            self.link.go_to_local(self.local_command)

    def _reset(self) -> None:
        """Bring the instrument to a known state."""

    def _forget(self) -> None:
        """Drop what is remembered of the instrument's state."""

    def _check_power(self) -> None:
        """Call `_lose` if the instrument was power-cycled since `_reset`."""

    def _wake(self) -> None:
        """Send what the instrument needs before it can answer."""

    def _look_up(self, query: str) -> str:
        """For the record, by a query that not every unit may know. Clear the instrument's errors afterwards."""
        try:
            return self.link.query(query, str)
        except NoReply:
            self.link.outwait(STRAGGLERS)
            self._reconnect()
            self._resynchronise()
            return "not known"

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
