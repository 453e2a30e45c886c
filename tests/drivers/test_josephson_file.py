import pytest

from calexec.bench.signals import PanelWords
from calexec.operator.prompter import Prompter
from calexec_drivers.errors import InstrumentError
from calexec_drivers.instruments.external import JosephsonVoltmeter
from calexec_drivers.instruments.manual import Panel
from calexec_drivers.roles import Signal


class Writer:
    """A clock on whose ticks the voltmeter's software writes, one piece every third tick."""

    def __init__(self, path, pieces):
        self.path, self.pieces, self.ticks = path, list(pieces), 0

    def now(self):
        return self.ticks

    def sleep(self, seconds):
        self.ticks += 1
        if self.pieces and self.ticks % 3 == 0:
            with self.path.open("ab") as file:
                file.write(self.pieces.pop(0))


def voltmeter(tmp_path, *pieces):
    path = tmp_path / "pjvs.txt"
    path.write_bytes(b"12:00:00;0.5\r\n")
    panel = Panel("pjvs", Prompter(None, None), Writer(path, pieces), PanelWords())
    meter = JosephsonVoltmeter(panel, {"file": path, "column": 2, "checks": False, "timeout": 20})
    meter.configure(Signal(0.8, "V"))
    return meter


def test_neither_a_stale_nor_a_half_written_line_is_a_reading(tmp_path):
    meter = voltmeter(tmp_path, b"12:00:01;0.6\r\n", b"12:00:02;0,80", b"0052\r\n", b"12:00:03;0.800053\r\n")
    meter.expect(0.8)
    assert [meter.read(), meter.read()] == [0.800052, 0.800053]
    with pytest.raises(InstrumentError, match="no new, whole line"):
        meter.read()


def test_a_line_without_a_number_is_an_error(tmp_path):
    with pytest.raises(InstrumentError, match="no number"):
        voltmeter(tmp_path, b"12:00:01;overload\n").read()
