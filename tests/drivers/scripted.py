"""An instrument that follows a script, and a clock that only counts."""

from contextlib import contextmanager

from pyvisa.constants import StatusCode
from pyvisa.errors import VisaIOError

from calexec_drivers.transport.link import Address, Link

GPIB, SOCKET, SERIAL = "GPIB0::4::INSTR", "TCPIP::127.0.0.1::3490::SOCKET", "ASRL1::INSTR"


class Clock:
    def __init__(self):
        self.time = 0.0

    def now(self):
        return self.time

    def sleep(self, seconds):
        self.time += seconds


class Scripted:
    """Stands for PyVISA's manager and the one resource that it opens."""

    visalib = session = None

    def __init__(self, kind, resource=GPIB, options=None, settings=None, **identity):
        self.clock, self.notes, self.raw = Clock(), [], []
        self.polls = self.clears = self.ready_at = self.longest_read = 0
        self.script, self.sent, self.replies = [], [], []
        link = Link("it", Address(resource, settings=settings or {}), self, self.clock, self.log)
        self.driver = kind(link, self.clock, options or {}, **identity)

    @contextmanager
    def exchange(self, *lines):
        """Each line is a command, or `command -> reply`, with a further `-> reply` for each further line."""
        self.script, self.sent = [line.split(" -> ") for line in lines], []
        try:
            yield self.driver
        finally:
            assert self.sent == [line.split(" -> ")[0] for line in lines]

    def log(self, name, mark, text):
        if mark == "!":
            self.notes.append(text)

    def open_resource(self, resource, open_timeout):
        return self

    def write_raw(self, data):
        self.raw.append((self.clock.now(), data))
        self.sent.append(command := data.decode().rstrip("\r\n"))
        if self.script and self.script[0][0] == command:
            self.replies += self.script.pop(0)[1:]

    def read_bytes(self, count, break_on_termchar):
        self.longest_read = max(self.longest_read, self.timeout / 1000)
        if not self.replies or self.ready_at > self.clock.now() + self.timeout / 1000:
            self.clock.sleep(self.timeout / 1000)
            raise VisaIOError(StatusCode.error_timeout)
        return self.replies.pop(0).encode("latin-1") + b"\r\n"

    def read_stb(self):
        self.polls += 1
        return self.driver.reply_bit if self.replies and self.clock.now() >= self.ready_at else 0

    def clear(self):
        self.clears += 1
        self.replies.clear()

    def close(self):
        pass
