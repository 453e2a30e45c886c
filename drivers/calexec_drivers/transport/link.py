"""The link to one instrument: a reply is whole and answers the query just sent, or else it is a LinkError."""

import re
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

import pyvisa

from calexec_drivers.errors import Garbled, InstrumentError, LinkError, MayStillArrive, NoReply
from calexec_drivers.roles import Clock
from calexec_drivers.transport.addresses import is_hislip, is_serial, is_stream, port_key, resolved
from calexec_drivers.transport.diagnosis import brief, explain, timed_out
from calexec_drivers.transport.link_settings import LinkSettings
from calexec_drivers.transport.ports import PartyLine, open_session
from calexec_drivers.transport.prologix import PrologixSession, hang_up_idle
from calexec_drivers.transport.session import Farewell, Transport
from calexec_drivers.transport.stragglers import Straggler, stragglers

__all__ = ["Address", "Halted", "Link", "LinkSettings", "open_manager"]

T = TypeVar("T")
LONGEST_HOLD = 3.0  # s that anything may hold a shared bus: a source on it must still reach standby within 5 s
SLOWEST = 60.0  # s that replies may take after one of the driver's `slow_commands`
MOST_STALE_REPLIES = 20
_HURRIED = 1.5
_CLEARING = 0.3  # s
_GIVE_WAY = 0.4  # s after a failure, in which the other sources on the bus can be switched off
_ONLY_ASKS = re.compile(r"[^;]*\?[^;]*")


class Halted(Exception):
    """The link was halted, and sends nothing more."""


@dataclass(frozen=True)
class Address:
    resource: str
    adapter: str | None = None
    settings: Mapping[str, object] = field(default_factory=dict)


def open_manager(backend: str | None) -> pyvisa.ResourceManager:
    try:
        return pyvisa.ResourceManager(backend or "")
    except Exception as error:
        cure = 'Install the VISA library of your GPIB adapter\'s maker, or put `visa: "@py"` in the bench.'
        raise InstrumentError("VISA", f"cannot load {backend or 'a VISA library'} ({brief(error)}). {cure}") from error


class Link:
    def __init__(
        self,
        name: str,
        address: Address,
        manager: pyvisa.ResourceManager,
        clock: Clock,
        log: Callable[[str, str, str], None] | None = None,
        virtual: bool = False,
    ) -> None:
        self.name = name
        self.address = address
        self.in_step = True
        self.exclusive = False  # a run's own link: it takes the instrument's lock, where there is one
        self.parting = ""  # sent down a connection as it is given up, behind what may still be on its way
        self._manager, self._clock, self._log, self._virtual = manager, clock, log, virtual
        self._resource = resolved(address.resource, manager)
        self.on_stream = is_stream(self._resource) and not address.adapter  # a socket or a serial port
        # A write returns before the instrument has it, and only a later reply shows that it has arrived.
        self._writes_blindly = self.on_stream or is_hislip(self._resource)
        self.clears_by_ctrl_c = False  # on a serial port, the instrument takes that for a device clear
        self._where = address.resource + (f" behind {address.adapter}" if address.adapter else "")
        self._stragglers = stragglers(manager, self._where)
        self._session: Transport | None = None
        self._halted = self._hurried = False
        self._landmark: str | None = None
        self._landmark_query = ""
        self._slow_until = 0.0
        self._least_wait: dict[float, float] = {}
        self.adopt({}, 0)

    def adopt(self, defaults: Mapping[str, object], reply_bit: int, slow: str = "", answers: bool = True) -> None:
        """Take a driver's settings where the bench gives none, and what it knows of its instrument's replies."""
        self.settings = LinkSettings.model_validate({**defaults, **self.address.settings})
        self._reply_bit = 0 if self.on_stream else reply_bit
        self._slow, self._answers = slow, answers

    @property
    def on_gpib(self) -> bool:
        """Known to be on GPIB. A socket may or may not lead to a GPIB gateway."""
        return bool(re.search(r"(^|/|::)[GH]PIB", self._resource, re.IGNORECASE)) and not self.on_stream

    @property
    def in_doubt(self) -> bool:
        """A command, sent by this link or an earlier one, may yet reach the instrument."""
        return any(each.pending for each in self._stragglers)

    def note(self, text: str, mark: str = "!") -> None:
        if self._log:
            self._log(self.name, mark, text)

    def write(self, command: str) -> None:
        if not self.in_step and not self._halted:
            raise LinkError(self.name, f"{command} was not sent: the link is out of step after an earlier failure")
        self.interject(command)

    def interject(self, command: str) -> None:
        """Write even when out of step: only for a command that has no reply, and does no harm whenever it arrives."""
        with self._using(command) as session:
            if self._matters_if_late(command):
                session.in_transit = session.in_transit or command
            self._refuse_if_halted()  # again, now that `halt` is sure to see the command
            self.note(command, ">")
            session.write(self._encoded(command), self._hold if self._writes_blindly else self._write_hold)
            if not self._writes_blindly:
                session.in_transit = None
        if self._slow and re.search(self._slow, command):
            self._slow_until = self._clock.now() + SLOWEST

    def query(self, command: str, parse: Callable[[str], T], takes: float = 0.0, patience: float = 0.0) -> T:
        """`parse` raises ValueError on a garbled reply. The instrument needs about `takes`, and `patience` at worst."""
        self.ask(command)
        return self.answer(command, parse, takes, patience)

    def ask(self, command: str) -> None:
        """The first half of `query`. Nothing else can be sent until `answer` has collected the reply."""
        self.write(command)
        self.in_step = False  # until the reply is in, whatever interrupts us

    def answer(self, command: str, parse: Callable[[str], T], takes: float = 0.0, patience: float = 0.0) -> T:
        reply = self._read(command, takes, patience)
        for _ in range(MOST_STALE_REPLIES):
            if reply != self._landmark:
                break
            reply = self._read(command, takes, patience)  # an earlier try at synchronising was answered late
        try:
            if not (reply.isascii() and reply.isprintable()):
                raise ValueError("stray bytes")
            value = parse(reply)
        except ValueError as error:
            raise self._distrust(command, f"garbled reply {reply!a} ({error}). Check the cable", Garbled) from None
        self._answered()
        return value

    def synchronise(self, command: str, is_landmark: Callable[[str], object]) -> list[str]:
        """Ask for a reply like no other, such as the identity. Return all that was heard, ending with that reply."""
        try:
            return self._listen_for(command, is_landmark)
        except NoReply:
            if not (self.clears_by_ctrl_c and is_serial(self._resource)):
                raise
        # It may be waiting for a trigger. Not sent at first, as a meter that does not know it would lose the command.
        with self._using("Ctrl-C") as session:
            self.note("Ctrl-C", ">")
            session.write(b"\x03", self._hold)
        self._clock.sleep(_CLEARING)
        return self._listen_for(command, lambda reply: reply != "DCL" and is_landmark(reply))  # a Keithley's answer

    def _listen_for(self, command: str, is_landmark: Callable[[str], object]) -> list[str]:
        self.in_step = False
        self.interject(command)
        heard: list[str] = []
        while len(heard) < MOST_STALE_REPLIES:
            try:
                heard.append(reply := self._read(command, 0.0, 0.0))
            except LinkError:
                if not heard:
                    raise
                break
            if reply.isascii() and reply.isprintable() and is_landmark(reply):
                self._landmark, self._landmark_query = reply, command
                self._answered()
                return heard
        raise self._distrust(command, f"unexpected reply {heard[-1]!a}. Check the address and the link's settings")

    def check(self) -> None:
        """Open the link, and notice a dropped connection, without sending anything."""
        with self._using("connecting") as session:
            session.check()

    def reopen(self, clear: bool = True) -> None:
        """Start a fresh session, with a device clear where the bus has one. `synchronise` puts it back in step."""
        self._let_go(patience=1.0)
        self.in_step, self._slow_until = False, 0.0
        with self._using("connecting") as session:
            if clear:
                session.clear(self._hold)

    def outwait(self, patience: float) -> None:
        """Give up the session, and return once nothing that was ever sent to the instrument can still reach it."""
        deadline = self._clock.now() + patience
        self._let_go(patience=1.0)
        while pending := [each for each in self._stragglers if each.pending]:
            if self._clock.now() >= deadline:
                why = "it was never acknowledged, and may still arrive. Check the network, the cable and the power"
                raise self._distrust(str(pending[0].command), why, MayStillArrive)
            pending[0].chase()
            if pending[0].pending:
                self._clock.sleep(0.1)

    def go_to_local(self, command: str) -> None:
        """Give the front panel back: by the bus's own message, or else by this command."""
        if not self.on_stream:
            with self._using("going to local") as session:
                if session.has_local:
                    session.local(self._hold)
                    return
        if command:
            self.interject(command)

    @contextmanager
    def hurried(self) -> Iterator[None]:
        """Short time-outs, for making safe."""
        usual, self._hurried = self._hurried, True
        try:
            yield
        finally:
            self._hurried = usual

    def close(self) -> None:
        self._let_go(patience=1.0)
        if self.address.adapter:
            hang_up_idle()

    def halt(self) -> None:
        """From any thread: send nothing ever after, and free the port. A write under way leaves it `in_doubt`."""
        self._halted = True
        self._let_go(patience=0.15)

    @property
    def _timeout(self) -> float:
        usual = self.settings.timeout
        return min(usual, max(usual / 2, _HURRIED), 5.0) if self._hurried else usual

    @property
    def _hold(self) -> float:
        return min(self._timeout, _HURRIED if self._hurried else LONGEST_HOLD)

    @property
    def _write_hold(self) -> float:
        """A hung instrument uses all of it, and GPIB libraries round what is over 1 s up to 3 s."""
        return min(self._hold, 1.0) if self._hurried else self._hold

    def _encoded(self, command: str) -> bytes:
        return (command + self.settings.write_termination).encode("ascii") if command else b""

    def _matters_if_late(self, command: str) -> bool:
        if (self._hurried or not self.in_step) and not self.exclusive:  # it only makes safe, and no run follows
            return False
        if not self._writes_blindly:  # even a query, whose reply would take the place of another
            return True
        return bool(self._landmark) and not is_serial(self._resource) and not _ONLY_ASKS.fullmatch(command)

    def _answered(self) -> None:
        self.in_step = True
        if session := self._session:
            session.in_transit = None

    def _let_go(self, patience: float) -> None:
        session, self._session = self._session, None
        if not session:
            return
        session.abandoned, finish = True, session.close
        if session.in_transit:
            farewell = Farewell(self._encoded(self.parting), self._encoded(self._landmark_query), self._landmark)
            arrived = partial(self.note, f"{session.in_transit}: no longer on its way")
            self._stragglers.append(straggler := Straggler(session, farewell, self._clock, arrived))
            finish = straggler.chase if self._virtual else partial(straggler.follow, self._stragglers[:-1])
        elif session.locked and self.parting and (self._halted or self._hurried):
            finish = partial(self._unlock, session)
        finishing = threading.Thread(target=finish, daemon=True)  # with a silent peer either takes seconds
        finishing.start()
        finishing.join(None if self._virtual else patience)

    def _unlock(self, session: Transport) -> None:
        """Switch off first: a program that waits for the lock gets it at once, and then shuts us out."""
        with suppress(Exception), session.busy:
            self.note(self.parting, ">")
            session.write(self._encoded(self.parting), _HURRIED)
        session.close()

    @contextmanager
    def _using(self, doing: str) -> Iterator[Transport]:
        try:
            session = self._session or self._open()
            with session.busy:
                self._refuse_if_halted()
                yield session
        except Exception as error:
            self._refuse_if_halted()
            failure = self._distrust(doing, explain(error, self._resource), NoReply if timed_out(error) else LinkError)
            if self._session and self._session.in_transit:
                self._let_go(patience=0.0)  # so that the parting command is right behind it
            if self._hurried and not self.on_stream:
                self._clock.sleep(_GIVE_WAY)
            raise failure from error

    def _open(self) -> Transport:
        self._refuse_if_halted()
        connect = partial(open_session, self._manager, self._resource, self.settings, self._timeout)
        session: Transport
        if self.address.adapter:
            session = PrologixSession(self._manager, self.address.adapter, self._resource, self.settings)
        elif self.on_stream and not self._answers:
            session = PartyLine((id(self._manager), port_key(self._resource)), connect)
        else:
            session = connect()
        self._session = session
        try:
            with session.busy:
                self._refuse_if_halted()
                if self.exclusive and self.settings.lock:
                    session.lock()
                with suppress(Exception):  # few libraries can, and a real failure shows at the next step
                    session.remote(self._hold)
        except Exception:
            self._let_go(patience=0.15)
            raise
        return session

    def _read(self, command: str, takes: float, patience: float) -> str:
        limit = self._timeout + 2 * takes
        if not self._hurried:
            limit = max(limit, patience, self._slow_until - self._clock.now())
        if self._reply_bit and limit > LONGEST_HOLD and self._await_reply(command, takes, limit):
            limit = self._hold
        with self._using(command) as session:
            reply = session.read(limit, self._hold).decode("latin-1")
        self._refuse_if_halted()
        self.note(reply.rstrip("\r\n").encode("unicode_escape").decode(), "<")
        if not reply.endswith(self.settings.read_termination):
            raise self._distrust(command, f"the reply {reply[:40]!a} was cut short, or `read_termination` is wrong")
        return reply.strip("\r\n ")

    def _await_reply(self, command: str, takes: float, limit: float) -> bool:
        """Wait by serial poll, which leaves the bus free for others. False if there is no serial poll."""
        start, least = self._clock.now(), self._least_wait.pop(takes, 0.0)
        while True:
            status = self._poll(command)
            if status is None or status & self._reply_bit:
                return status is not None
            waited = self._clock.now() - start
            if waited >= limit:
                raise self._distrust(command, explain(TimeoutError(), self._resource), NoReply)
            # The next reading of this length need not be asked after any sooner.
            self._least_wait[takes] = min(waited, takes)
            self._clock.sleep(max(least - waited, max(takes, waited) / 20, 0.005))

    def _poll(self, command: str) -> int | None:
        """In short tries, for as long as the link's time-out."""
        deadline = self._clock.now() + self._timeout
        while True:
            with self._using(command) as session:
                try:
                    return session.poll(min(self._hold, 1.0))
                except Exception as error:
                    if not timed_out(error) or self._clock.now() >= deadline:
                        raise
            self._clock.sleep(0.1)

    def _refuse_if_halted(self) -> None:
        if self._halted:
            raise Halted(self.name)

    def _distrust(self, doing: str, why: str, kind: type[LinkError] = LinkError) -> LinkError:
        self.in_step = False
        self.note(f"{doing}: {why}")
        return kind(self.name, f"{doing} at {self._where}: {why}.")
