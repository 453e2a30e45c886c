import pytest

from calexec_drivers.errors import InstrumentError, LinkError, StateLost, Unsupported, WrongInstrument
from calexec_drivers.instruments.fluke_57x0 import Fluke57x0
from calexec_drivers.instruments.fluke_57x0_output import nearest
from calexec_drivers.roles import Identity, Signal
from drivers.scripted import GPIB, SOCKET, Scripted

WHO = "*IDN? -> FLUKE,5720A,5248000,1.0+B+*"
LOCAL, OFF, SETTLING, ON = (f"ISR? -> {bits}" for bits in (0, 2048, 2048 + 1, 2048 + 1 + 4096))
FINE, POWERED = "FAULT? -> 0", "*ESR? -> 0"
LIMITS = "LIMIT? -> 25,-25,1,-1"
ONE_VOLT, SHOWN = Signal(1, "V", 1000), "1.000000E+00,V,1.000000E+03"


def prepared(post="NORMAL", **options):
    bus = Scripted(Fluke57x0, options=options)
    with bus.exchange(WHO, OFF, LIMITS, "*RST;*CLS", LIMITS, f"CUR_POST {post};EXTGUARD OFF", FINE, OFF) as source:
        source.prepare()
    return bus


def shows(reply):
    return f"OUT? -> {reply}", f"ADJOUT? -> {reply}"


def switch_on(shown):
    return (POWERED, OFF, f"ADJOUT? -> {shown}", "OPER", FINE, SETTLING, ON)


@pytest.fixture
def live():
    bus = prepared()
    with bus.exchange(OFF, "OUT 1 V, 1000 HZ", FINE, *shows(SHOWN), *switch_on(SHOWN)) as source:
        assert source.set(ONE_VOLT) == ONE_VOLT
        source.operate()
    return bus


def test_identity():
    with Scripted(Fluke57x0, model="Fluke 5720A", serial="5248000").exchange(WHO) as source:
        assert source.identify() == Identity("5720A", "5248000", "FLUKE,5720A,5248000,1.0+B+*")


@pytest.mark.parametrize(
    ("bench", "reply"),
    [({}, "*IDN? -> FLUKE,5790B,7649820,v1"), ({"model": "5730A"}, WHO), ({"serial": "1"}, WHO)],
)
def test_someone_else_is_quoted(bench, reply):
    with Scripted(Fluke57x0, **bench).exchange(reply, reply) as source, pytest.raises(WrongInstrument) as error:
        source.identify()
    assert reply.removeprefix("*IDN? -> ") in str(error.value)


def test_one_garbled_identity_is_not_a_wrong_instrument():
    with Scripted(Fluke57x0).exchange("*IDN? -> FL#KE,5720A,1,1", WHO) as source:
        assert source.identify().model == "5720A"


def test_silence_may_be_another_instrument():
    with Scripted(Fluke57x0).exchange("*IDN?") as source, pytest.raises(LinkError, match="different instrument"):
        source.identify()


def test_it_has_no_setting_beyond_its_own_limits():
    with prepared().exchange() as source:
        assert source.setting_for(Signal(-25, "V")).level == -25
        with pytest.raises(Unsupported, match="LIMIT"):
            source.setting_for(Signal(-25.001, "V"))


def test_limits_that_the_reset_widens_are_put_back():
    restore = ("LIMIT? -> 1100,-1100,11,-11", "LIMIT 25 V, -25 V;LIMIT 1 A, -1 A", FINE)
    script = (WHO, OFF, LIMITS, "*RST;*CLS", *restore, "CUR_POST NORMAL;EXTGUARD ON", FINE, OFF)
    with Scripted(Fluke57x0, options={"external_guard": "true"}).exchange(*script) as source:
        source.prepare()


def test_a_trim_keeps_the_output_on_and_distrusts_settled_for_60_ms(live):
    with live.exchange(ON, "OUT 1.000012 V, 1000 HZ", FINE, *shows("1.000012E+00,V,1.0E+03"), ON) as source:
        assert source.set(Signal(1.0000123, "V", 1000)).level == 1.000012
    assert live.raw[-1][0] - live.raw[-5][0] > 0.06


@pytest.mark.parametrize(
    ("signal", "command", "shown"),
    [(Signal(1, "V"), "OUT 1 V, 0 HZ", "1.0E+00,V,0"), (Signal(22, "V", 50), "OUT 22 V, 50 HZ", "2.2E+01,V,5.0E+01")],
)
def test_its_own_drops_to_standby_are_made_up_for(live, signal, command, shown):
    with live.exchange(ON, "STBY", OFF, command, FINE, *shows(shown), *switch_on(shown)) as source:
        assert source.set(signal) == signal


def test_a_rejected_setting_is_never_hidden_or_switched_on(live):
    refusal = ("FAULT? -> 815", FINE, 'EXPLAIN? 815 -> "Outside limits"', "STBY", OFF, POWERED)
    with live.exchange(ON, "OUT 20 V, 1000 HZ", *refusal) as source:
        with pytest.raises(InstrumentError, match=r"refused OUT 20 V.*Outside limits \(fault 815\)"):
            source.set(Signal(20, "V", 1000))
        with pytest.raises(StateLost):
            source.operate()


def test_a_setting_that_did_not_take_is_noticed(live):
    script = (ON, "OUT 2 V, 1000 HZ", FINE, f"OUT? -> {SHOWN}", "STBY", OFF)
    with live.exchange(*script) as source, pytest.raises(StateLost, match="shows 1 V"):
        source.set(Signal(2, "V", 1000))


def test_an_eighth_digit_survives_a_reply_of_seven():
    with prepared().exchange(OFF, "OUT 10.000004 V, 0 HZ", FINE, *shows("1.000000E+01,V,0")) as source:
        assert source.set(Signal(10.000004, "V")).level == 10.000004


def test_ohms_have_no_frequency_and_come_back_calibrated():
    bus = prepared()
    with bus.exchange(OFF, "OUT 10000 OHM", FINE, "EXTSENSE ON", FINE, "OUT? -> 1.0000426E+04,OHM,0") as source:
        assert source.set(Signal(1e4, "Ω", four_wire=True)) == Signal(10000.426, "Ω", four_wire=True)
        assert source.resolution(Signal(1e4, "Ω")) is None
    with bus.exchange("ISR? -> 2052", "EXTSENSE OFF", FINE, "OUT 0.001 A, 0 HZ", FINE, *shows("1E-03,A,0")) as source:
        source.set(Signal(1e-3, "A"))


def test_ten_amps_come_from_the_amplifier():
    script = (OFF, "OUT 2 A, 0 HZ;BOOST ON", FINE, "OUT 10 A, 0 HZ", FINE, *shows("1.0E+01,A,0"))
    with prepared("IB5725", current_post="5725A").exchange(*script) as source:
        assert source.set(Signal(10, "A")).level == 10


@pytest.mark.parametrize(
    "signal",
    [
        *(Signal(5, "Ω"), Signal(100, "Ω", 50), Signal(1e8, "Ω", four_wire=True), Signal(0.1, "V", four_wire=True)),
        *(Signal(1101, "V"), Signal(100, "V", 3e5), Signal(300, "V", 40), Signal(500, "V", 2e3), Signal(1, "V", 5)),
        *(Signal(1e-4, "V", 50), Signal(-1, "V", 50), Signal(3, "A"), Signal(1, "A", 2e4), Signal(float("nan"), "V")),
        Signal(1, "V", 1e5, four_wire=True),
    ],
)
def test_what_it_cannot_give_is_refused_in_silence(signal):
    with Scripted(Fluke57x0).exchange() as source, pytest.raises(Unsupported):
        source.set(signal)


@pytest.mark.parametrize(
    ("asked", "setting"),
    [
        (Signal(2.19999994, "V"), Signal(2.1999999, "V")),
        (Signal(2.19999996, "V"), Signal(2.2, "V")),
        (Signal(2.2000004, "V"), Signal(2.2, "V")),
        (Signal(-2.2, "A"), Signal(-2.199999, "A")),
        (Signal(0.0010000004, "V", 1234.56), Signal(0.001, "V", 1235)),
    ],
)
def test_rounding_at_the_edges_of_ranges(asked, setting):
    assert nearest(asked, amplified=False) == setting


def test_millivolt_ranges_have_50_ohms():
    source = Scripted(Fluke57x0).driver
    assert [source.output_resistance(Signal(volts, "V", 1e3)) for volts in (0.2199, 0.21999999, 1)] == [50, 0, 0]


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (["*ESR? -> 128"], "switched off and on"),
        ([POWERED, OFF, POWERED, "FAULT? -> 1819", FINE, 'EXPLAIN? 1819 -> "Compliance"'], "tripped.*Compliance"),
        ([POWERED, ON, "ADJOUT? -> 1.000100E+00,V,1.0E+03"], "is set to 1.0001 V"),
        ([POWERED, "ISR? -> 6401"], "offset"),
    ],
)
def test_confirm_notices(live, script, words):
    with live.exchange(*script) as source:
        with pytest.raises(StateLost, match=words):
            source.confirm()
        with pytest.raises(StateLost):
            source.confirm()


def test_a_trip_is_not_undone_by_the_next_setting(live):
    with live.exchange(OFF, POWERED, FINE) as source, pytest.raises(StateLost, match="tripped"):
        source.set(Signal(2, "V", 1000))


def test_recovery_notices_a_power_cycle(live):
    with live.exchange(WHO, "*ESR? -> 128") as source, pytest.raises(StateLost):
        source.recover()


def test_standby_is_polled_for(live):
    with live.exchange("STBY", ON, ON, ON, OFF) as source:
        source.standby()


@pytest.mark.parametrize(
    ("resource", "script"),
    [
        (GPIB, ["STBY", WHO, OFF]),
        (SOCKET, ["STBY -> 1 -> 1.0E+00,V,0", WHO, OFF]),  # a gateway, with stale replies on their way
        (SOCKET, ["STBY", WHO, "ISR? -> 1", "REMOTE", "FAULT? -> 2213", FINE, "STBY", OFF]),  # its own LAN, in local
        (SOCKET, ["STBY", "*IDN?", "REMOTE", "STBY", WHO, OFF]),
    ],
)
def test_make_safe_from_any_state(resource, script):
    bus = Scripted(Fluke57x0, resource)
    with bus.exchange(*script) as source:
        source.make_safe()
    assert bus.longest_read == 1.5


def test_make_safe_says_when_the_output_stays_on():
    bus = Scripted(Fluke57x0)
    bus.script = [line.split(" -> ") for line in ("STBY", WHO, ON, "STBY", *[ON] * 60)]
    with pytest.raises(InstrumentError, match="still in operate"):
        bus.driver.make_safe()
    assert bus.clock.now() >= 10
