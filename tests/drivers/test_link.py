"""The link through pyvisa-py, against stand-ins on loopback sockets and a pseudo-terminal."""

import os
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import pytest
from pydantic import ValidationError
from pyvisa.constants import StatusCode
from pyvisa.errors import InvalidSession, VisaIOError

from calexec_drivers.errors import InstrumentError, LinkError
from calexec_drivers.replies import number
from calexec_drivers.transport.link import Address, Halted, Link, LinkSettings, open_manager
from drivers.scripted import Clock

WHO = b"MAKER,MODEL,1,1\n"


class Server:
    """Gives each line to `answer`, and sends back what that returns."""

    def __init__(self, answer):
        self.answer, self.heard, self.connections = answer, [], []
        self.hung_up = threading.Event()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self):
        with suppress(OSError):
            while True:  # one connection at a time, like the instruments
                connection, _ = self.listener.accept()
                self.connections.append(connection)
                with suppress(OSError), connection, connection.makefile("rb") as lines:
                    for line in lines:
                        self.heard.append(line := line.decode().strip())
                        connection.sendall(self.answer(line) or b"")
                self.hung_up.set()

    def drop(self):
        self.connections[-1].shutdown(socket.SHUT_RDWR)

    def wait_for(self, line):
        deadline = time.monotonic() + 10
        while line not in self.heard:
            assert time.monotonic() < deadline
            time.sleep(0.005)


@pytest.fixture
def serve():
    servers = []
    yield lambda answer: servers.append(Server(answer)) or servers[-1]
    for server in servers:
        server.listener.close()


@pytest.fixture
def connect():
    links = []

    def connect(resource, timeout=10):
        if isinstance(resource, Server):
            resource = f"TCPIP::127.0.0.1::{resource.port}::SOCKET"
        links.append(Link("it", Address(resource, None, {"timeout": timeout}), open_manager("@py"), Clock()))
        return links[-1]

    yield connect
    for link in links:
        link.close()


def resynchronise(link):
    link.reopen()
    link.synchronise("*IDN?", lambda reply: "MODEL" in reply)


def test_a_late_reply_never_answers_the_next_query(serve, connect):
    # The first try at synchronising is answered late too, so that the identity comes twice.
    replies = iter([None, None, b"1\n" + WHO + WHO, b"2\n"])
    server = serve(lambda line: next(replies))
    link = connect(server, timeout=0.3)
    with pytest.raises(LinkError, match="no complete reply"):
        link.query("A?", number)
    with pytest.raises(LinkError, match="out of step"):
        link.query("B?", number)
    with pytest.raises(LinkError):
        resynchronise(link)
    resynchronise(link)
    assert link.query("B?", number) == 2
    assert server.heard == ["A?", "*IDN?", "*IDN?", "B?"]


@pytest.mark.parametrize("reply", [b"1.23", b"1.23\r", b"\xff1.23\n", b"1.2\x003\n", b"\n", b"1" * 5000])
def test_a_cut_or_garbled_reply_is_no_number(serve, connect, reply):
    link = connect(serve(lambda line: reply), timeout=0.1)
    with pytest.raises(LinkError):
        link.query("A?", number)
    assert not link.in_step


def test_endless_chatter_ends_the_search_for_the_identity(serve, connect):
    with pytest.raises(LinkError, match="unexpected reply '7'"):
        resynchronise(connect(serve(lambda line: b"7\n" * 100)))


def test_a_dropped_connection_fails_a_read_and_even_the_first_write(serve, connect):
    server = serve(lambda line: WHO if line == "*IDN?" else server.drop())
    link = connect(server)
    with pytest.raises(LinkError, match="dropped"):
        link.query("A?", number)
    resynchronise(link)
    server.drop()
    with pytest.raises(LinkError, match="dropped"):
        link.write("GAIN 3")


def test_a_connection_kept_for_a_late_command_is_freed_for_the_next_once_that_has_arrived(serve, connect):
    server = serve(lambda line: WHO if line == "*IDN?" else time.sleep(1.5 * (line == "OPER")))
    link = connect(server)
    link.parting = "STBY"
    resynchronise(link)
    link.write("OPER")
    resynchronise(link)  # which the instrument hears only after the first connection has closed
    assert server.heard[:4] == ["*IDN?", "OPER", "STBY", "*IDN?"]
    assert not link.in_doubt


def test_making_safe_allows_for_an_instrument_that_the_bench_calls_slow(serve, connect):
    link = connect(serve(lambda line: time.sleep(1.8) or b"1\n"), timeout=10)
    with link.hurried():
        assert link.query("A?", number) == 1


def test_a_refused_connection(connect):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(LinkError, match=r"refused|cannot be reached"):
            connect(f"TCPIP::127.0.0.1::{reserved.getsockname()[1]}::SOCKET", timeout=1).check()


def test_halt_frees_a_blocked_read_and_the_only_connection(serve, connect):
    server = serve(lambda line: None)
    link = connect(server, timeout=60)
    with ThreadPoolExecutor() as pool:
        blocked = pool.submit(link.query, "A?", number)
        server.wait_for("A?")
        link.halt()
        assert isinstance(blocked.exception(10), Halted)
    for action in (lambda: link.write("OPER"), lambda: link.interject("OPER"), link.reopen):
        with pytest.raises(Halted):
            action()
    connect(server).write("STBY")
    server.wait_for("STBY")
    assert "OPER" not in server.heard


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_serial_port_with_a_reply_cut_in_two(connect):
    instrument, port = os.openpty()
    link = connect(f"ASRL{os.ttyname(port)}::INSTR", timeout=0.3)

    def answer(*replies):
        with open(instrument, "rb", buffering=0, closefd=False) as lines:
            for reply in replies:
                lines.readline()
                os.write(instrument, reply)

    threading.Thread(target=answer, args=(b"1.23", b"45\r\n" + WHO, b"6.5\r\n"), daemon=True).start()
    with pytest.raises(LinkError, match="baud rate"):
        link.query("A?", number)
    resynchronise(link)
    assert link.query("B?", number) == 6.5
    os.close(port)
    os.close(instrument)
    with pytest.raises(LinkError, match="missing, unplugged"):
        link.write("C")


@pytest.mark.parametrize(
    ("raised", "words"),
    [
        (VisaIOError(StatusCode.error_no_listeners), "nobody is at this address"),
        (VisaIOError(StatusCode.error_invalid_resource_name), "not a VISA address"),
        (VisaIOError(StatusCode.error_io), "VI_ERROR_IO"),
        (ValueError("Please install linux-gpib (Linux) or gpib-ctypes"), "no GPIB driver"),
        (Exception("could not connect: -1073807339"), "cannot be reached"),
        (TimeoutError(), "no complete reply"),
        (InvalidSession(), "closed"),
    ],
)
def test_whatever_the_library_raises_is_explained(raised, words):
    def open_resource(*args, **kwargs):
        raise raised

    link = Link("it", Address("GPIB0::4::INSTR"), SimpleNamespace(open_resource=open_resource), Clock())
    with pytest.raises(LinkError, match=f"it: STBY at GPIB0::4::INSTR: .*{words}"):
        link.write("STBY")


def test_a_missing_visa_library(tmp_path):
    with pytest.raises(InstrumentError, match='visa: "@py"'):
        open_manager(f"{tmp_path / 'visa.dll'}@ivi")


def test_settings_as_people_write_them():
    given = {"timeout": "2.5", "stop_bits": "2", "read_termination": "cr lf", "write_termination": r"\r"}
    assert LinkSettings(**given) == LinkSettings(
        timeout=2.5, stop_bits=2, read_termination="\r\n", write_termination="\r"
    )
    for wrong in ({"baud": "9600"}, {"timeout": "inf"}, {"read_termination": "EOL"}):
        with pytest.raises(ValidationError):
            LinkSettings(**wrong)
