import pytest

from calexec_drivers.errors import InstrumentError, LinkError, Overload, StateLost, Unsupported
from calexec_drivers.instruments.keysight_3458a import Keysight3458A
from calexec_drivers.roles import Identity, MeterSetup, SelfCalibrating, Signal
from drivers.scripted import Scripted

WHO, FINE = ("END ALWAYS", "ID? -> HP3458A"), "ERR? -> 0"
PREPARE = (
    *WHO,
    "QFORMAT NORM",
    FINE,
    "RATIO OFF;LEVEL 0,AC;SLOPE POS",
    FINE,
    "PRESET NORM;INBUF ON;END ALWAYS;TARM HOLD;TRIG AUTO;NRDGS 1,AUTO",
    "MEM OFF;MATH OFF;OFORMAT ASCII;AZERO ON;FIXEDZ OFF;NDIG 8",
    "SSRC LEVEL,HOLD;DEFEAT OFF;LFREQ LINE",
    FINE,
    "LFREQ? -> 59.9998800E+00",
    "TERM? -> 2",
)
DC = "NPLC 10;OCOMP OFF;DELAY -1"
AC = "RES 0.01;SSRC LEVEL,HOLD;LFILTER {};OCOMP OFF;DELAY -1"


@pytest.fixture
def bus():
    bus = Scripted(Keysight3458A)
    with bus.exchange(*PREPARE, f"DCV 10;{DC}", FINE, "END? -> 2", "FUNC? -> 1, 10") as meter:
        assert meter.configure(Signal(-10, "V")) == MeterSetup(10, 12, pytest.approx(1e-7), 1e10)
    assert meter.found == {"LFREQ": "59.9999 Hz", "TERM": "rear"}
    return bus


@pytest.mark.parametrize("reply", ["HP3458A", "Keysight 3458A"])
def test_identity_has_the_benchs_serial(reply):
    with Scripted(Keysight3458A, serial="0012").exchange("END ALWAYS", f"ID? -> {reply}") as meter:
        assert meter.identify() == Identity("3458A", "0012", reply)


@pytest.mark.parametrize(
    ("signal", "command", "function", "digit"),
    [
        (Signal(1, "V", 1e3), "ACV 1;SETACV SYNC;ACBAND 500,2000;" + AC.format("ON"), "2, 1.0", 1e-6),
        (Signal(1.15, "V", 1e5), "ACV 10;SETACV SYNC;ACBAND 50000,200000;" + AC.format("OFF"), "2, 10", 1e-5),
        (Signal(0, "V"), f"DCV 0.1;{DC}", "1, .1", 1e-8),
        (Signal(1040, "V"), f"DCV 1000;{DC}", "1, 1.0E3", 1e-5),
        (Signal(1e4, "Ω", four_wire=True), "OHMF 10000;NPLC 10;OCOMP ON;DELAY 1", "5, 1.0E4", 1e-3),
        (Signal(1e6, "Ω"), f"OHM 1000000;{DC}", "4, 1.0E6", 0.1),
        (Signal(1e-7, "A"), f"DCI 0.0000001;{DC}", "6, 1.0E-7", 1e-12),
        (Signal(1, "V", 1.1e6), "ACV 1;SETACV SYNC;ACBAND 550000,2000000;" + AC.format("OFF"), "2, 1.0", 1e-6),
        (Signal(1, "V", 3e6), "ACV 1;SETACV SYNC;ACBAND 1500000,6000000;" + AC.format("OFF"), "2, 1.0", 1e-6),
        (Signal(1, "A", 50), "ACI 1;ACBAND 25,100;NPLC 10;OCOMP OFF;DELAY -1", "7, 1.0", 1e-6),
    ],
)
def test_set_up_is_sent_once(bus, signal, command, function, digit):
    with bus.exchange(command, FINE, "END? -> 2", f"FUNC? -> {function}") as meter:
        assert meter.configure(signal).resolution == pytest.approx(digit)
        meter.configure(signal)


@pytest.mark.parametrize("asked", [(Signal(750, "V", 50),), (Signal(2, "A"),), (Signal(1, "V"), "rear")])
def test_refused_in_silence(asked):
    with Scripted(Keysight3458A).exchange() as meter, pytest.raises(Unsupported):
        meter.configure(*asked)


def test_a_reading_is_triggered_and_polled_for_without_holding_the_bus(bus):
    for polls in (22, 4):  # the second time it knows how long to wait
        bus.ready_at, bus.polls = bus.clock.now() + 0.4, 0
        with bus.exchange("TARM SGL -> -5.864153716E-06") as meter:
            assert meter.read() == -5.864153716e-6
        assert bus.polls <= polls
        assert bus.clock.now() < bus.ready_at + 0.03
    assert bus.longest_read <= 3


@pytest.mark.parametrize("reply", [" 1.000000000E+38", "-1.0E+38"])
def test_overload(bus, reply):
    with bus.exchange(f"TARM SGL -> {reply}") as meter, pytest.raises(Overload, match="10 V range"):
        meter.read()


@pytest.mark.parametrize("reply", ["45", "1.4729", "1.472982775", "71.472982775E-06", "1.472982775E+06", "1.4\xff2"])
def test_after_a_damaged_reading_nothing_is_sent_until_recovery(bus, reply):
    with bus.exchange(f"TARM SGL -> {reply}", *WHO, "NDIG? -> 8", "TARM SGL ->  1.000000000E+01") as meter:
        with pytest.raises(LinkError, match="garbled"):
            meter.read()
        with pytest.raises(LinkError, match="out of step"):
            meter.read()
        meter.recover()
        assert meter.read() == 10
    assert bus.clears == 1


@pytest.mark.parametrize(
    ("action", "script"),
    [("confirm", ["END? -> 0"]), ("confirm", ["END? -> 2", "FUNC? -> 1,100"]), ("recover", [*WHO, "NDIG? -> 7"])],
)
def test_a_lost_set_up_gives_no_more_readings(bus, action, script):
    with bus.exchange(*script) as meter:
        for attempt in (getattr(meter, action), meter.read, meter.confirm):
            with pytest.raises(StateLost):
                attempt()


def test_errors_are_named(bus):
    script = (f"DCV 1;{DC}", "ERR? -> 72")
    with bus.exchange(*script) as meter, pytest.raises(InstrumentError, match="syntax, parameter out of range"):
        meter.configure(Signal(1, "V"))


def test_acal_is_waited_for(bus):
    bus.ready_at = 170
    with bus.exchange("DCV AUTO;OCOMP OFF", "ACAL DCV", FINE, "NDIG? -> 8") as meter:
        assert isinstance(meter, SelfCalibrating)
        assert meter.autocalibrate("dcv") == 15 * 60
    assert 170 <= bus.clock.now() < 180
