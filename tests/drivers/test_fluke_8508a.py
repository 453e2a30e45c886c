import pytest

from calexec_drivers.errors import InstrumentError, LinkError, Overload, StateLost, Unsupported
from calexec_drivers.instruments.fluke_8508a import Fluke8508A
from calexec_drivers.roles import MeterSetup, Signal
from drivers.scripted import Scripted

WHO, FINE = "*IDN? -> Fluke, 8508A ,123,401533-03.05", "*ESR? -> 0"
PREPARE = (WHO, "LINEF? -> 50", "*RST;*CLS", "TRG_SRCE EXT;DELAY DFLT;GUARD INT", FINE)
DC = "RESL7,FILT_OFF,FAST_ON"


@pytest.fixture
def bus():
    bus = Scripted(Fluke8508A)
    readings = ("X? -> +9.9E+00", "X? -> +10.0000123E+00")
    with bus.exchange(*PREPARE, f"INPUT FRONT;DCV 10,{DC},TWO_WR", FINE, *readings) as meter:
        assert meter.configure(Signal(10, "V")) == MeterSetup(20, 19.999, 1e-6, 1e10)
        assert meter.read() == 10.0000123
    assert "discarded 9.9" in bus.notes[0]
    return bus


@pytest.mark.parametrize(
    ("signal", "command", "span"),
    [
        (Signal(1.9, "V"), f"DCV 1,{DC},TWO_WR", 2),
        (Signal(1000, "V"), f"DCV 1000,{DC},TWO_WR", 1000),
        (Signal(1e-4, "A"), f"DCI 0.0001,{DC}", 2e-4),
        (Signal(1, "V", 1e3), "ACV 1,RESL6,FILT100HZ,ACCP,TFER_ON,SPOT_OFF,TWO_WR", 2),
        (Signal(10, "A", 20), "ACI 10,RESL6,FILT10HZ,DCCP", 20),
        (Signal(1e4, "Ω", four_wire=True), f"OHMS 10000,{DC},FOUR_WR,LOI_OFF", 2e4),
    ],
)
def test_a_range_is_chosen_by_half_its_name(bus, signal, command, span):
    with bus.exchange(f"INPUT FRONT;{command}", FINE) as meter:
        assert meter.configure(signal).range == span


def test_a_missing_rear_input_is_explained(bus):
    script = (f"DCV 10,{DC},TWO_WR;INPUT REAR", "*ESR? -> 16", "EXQ? -> 1001")
    with bus.exchange(*script) as meter, pytest.raises(InstrumentError, match="8508A/01"):
        meter.configure(Signal(10, "V"), "rear")


def test_the_rear_takes_2_amps_at_most(bus):
    with bus.exchange() as meter, pytest.raises(Unsupported):
        meter.configure(Signal(5, "A"), "rear")


@pytest.mark.parametrize("reply", ["+200.0000E+33", "-200.0000E+33"])
def test_overload(bus, reply):
    with bus.exchange(f"X? -> {reply}") as meter, pytest.raises(Overload):
        meter.read()


@pytest.mark.parametrize("reply", ["+200.0000E+3", "+200.0000", "+100.00E-0", "+10.0 V"])
def test_a_damaged_reading(bus, reply):
    with bus.exchange(f"X? -> {reply}") as meter, pytest.raises(LinkError):
        meter.read()


def test_the_slowest_reading_is_waited_for():
    bus = Scripted(Fluke8508A, options={"digits": "8", "fast": "false"})
    with bus.exchange(*PREPARE, "INPUT FRONT;DCV 10,RESL8,FILT_OFF,FAST_OFF,TWO_WR", FINE) as meter:
        assert meter.configure(Signal(10, "V")).resolution == 1e-7
    bus.ready_at = 40
    with bus.exchange("X? -> 10", "X? -> 10") as meter:
        assert meter.read() == 10


def test_a_power_cycle_is_noticed_and_the_next_series_starts_afresh(bus):
    with bus.exchange("*ESR? -> 128", *PREPARE, f"INPUT FRONT;DCV 10,{DC},TWO_WR", FINE) as meter:
        with pytest.raises(StateLost):
            meter.confirm()
        meter.configure(Signal(10, "V"))


def test_a_lost_event_register_leaves_the_readings_unconfirmed(bus):
    with bus.exchange("*ESR?", WHO) as meter:
        with pytest.raises(LinkError):
            meter.confirm()
        meter.recover()
        with pytest.raises(StateLost):
            meter.confirm()
