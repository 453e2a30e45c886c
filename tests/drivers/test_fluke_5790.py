import pytest

from calexec_drivers.errors import InstrumentError, LinkError, Overload, StateLost, Unsupported
from calexec_drivers.instruments.fluke_5790 import Fluke5790
from calexec_drivers.roles import MeterSetup, Signal
from drivers.scripted import SOCKET, Scripted

WHO, FINE, POWERED = "*IDN? -> FLUKE,5790B,7649820, v1.08+v1.01 FPGAv4", 'ERR? -> 0,"No Error"', "*ESR? -> 0"
RANGE = "RANGE? -> 2.2,0.6,1E-07,0"


@pytest.fixture
def bus():
    bus = Scripted(Fluke5790, serial="7649820")
    prepare = (WHO, "*RST;*CLS", "EXTRIG ON;HIRES ON;DFILT OFF;EXTGUARD OFF", FINE)
    with bus.exchange(*prepare, "INPUT INPUT2;RANGE 1.98", FINE, POWERED, RANGE, "INPUT? -> INPUT2") as meter:
        assert meter.configure(Signal(1, "V", 1e3)) == MeterSetup(2.2, 2.2, 1e-7, 1e7)
    return bus


def test_its_own_lan_port_needs_remote():
    script = (WHO, "ISR? -> 2", "REMOTE", "*RST;*CLS", "EXTRIG ON;HIRES ON;DFILT SLOW,COARSE;EXTGUARD OFF", FINE)
    with Scripted(Fluke5790, SOCKET, {"filter": "slow"}).exchange(*script) as meter:
        meter.prepare()


def test_the_7_volt_range_loads_with_50_kilohms(bus):
    with bus.exchange("INPUT INPUT1;RANGE 6.3", FINE, POWERED, "RANGE? -> 7,1.9,1E-06,0", "INPUT? -> INPUT1") as meter:
        assert meter.configure(Signal(2.15, "V", 1e3), "input1").resistance == 5e4


@pytest.mark.parametrize("signal", [Signal(5e-4, "V", 1e3), Signal(1, "A"), Signal(1, "V", 5), Signal(500, "V", 2e5)])
def test_refused_in_silence(bus, signal):
    with bus.exchange() as meter, pytest.raises(Unsupported):
        meter.configure(signal)


def test_unsettled_readings_are_waited_out_on_the_record(bus):
    with bus.exchange("MEAS? -> 0.9,1000,4", "MEAS? -> 0.99,1000,3", "MEAS? -> 1.0000023E+00,1.0E+03,0") as meter:
        assert meter.read() == 1.0000023
    assert bus.notes == ["discarded 0.9 V: unsettled", "discarded 0.99 V: filter not yet full"]


def test_but_not_for_ever(bus):
    with bus.exchange(*["MEAS? -> 0.9,1000,4"] * 40) as meter, pytest.raises(InstrumentError, match="no settled"):
        meter.read()


@pytest.mark.parametrize(("code", "words"), [(1, "too low"), (2, "too high"), (5, "under range"), (6, "overload")])
def test_out_of_range(bus, code, words):
    with bus.exchange(*[f"MEAS? -> 1.0,1000,{code}"] * 4, POWERED) as meter, pytest.raises(Overload, match=words):
        meter.read()


@pytest.mark.parametrize("reply", ["1.0,1000", "1.0,1000,", "1.0,1000,9", "45,1000,0"])
def test_a_damaged_reading(bus, reply):
    with bus.exchange(f"MEAS? -> {reply}") as meter, pytest.raises(LinkError):
        meter.read()


@pytest.mark.parametrize(
    "script", [["*ESR? -> 128"], [POWERED, "RANGE? -> 2.2,0.6,1E-07,1"], [POWERED, RANGE, "INPUT? -> INPUT1"]]
)
def test_confirm_notices(bus, script):
    with bus.exchange(*script) as meter, pytest.raises(StateLost):
        meter.confirm()
