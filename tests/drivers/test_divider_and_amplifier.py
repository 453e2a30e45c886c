import pytest
from pydantic import ValidationError
from pyvisa.constants import StopBits

from calexec_drivers.errors import InstrumentError, StateLost, Unsupported
from calexec_drivers.instruments.srs_sr560 import SR560
from calexec_drivers.instruments.tegam_prt73 import PRT73
from drivers.scripted import SERIAL, Scripted

WHO = "ID -> ESI PRT73"
STATE = ("UCAL 0", "INVT 0", "BLINK 0", "SRCE 0", "CPLG 2", "FLTM 0", "DYNR 2")


@pytest.mark.parametrize("answer", ["", " -> Ratio 0.17300000"])
def test_a_ratio_is_set_whether_or_not_that_is_answered(answer):
    with Scripted(PRT73).exchange(f"Ratio 0.1730000{answer}", WHO, "Ratio -> Ratio 0.17300000") as divider:
        assert divider.set_ratio(0.17300004) == 0.173


def test_a_complaint_is_quoted():
    script = ("Ratio 0.1000000 -> !Overload", WHO)
    with Scripted(PRT73).exchange(*script) as divider, pytest.raises(InstrumentError, match="!Overload"):
        divider.set_ratio(0.1)


def test_a_changed_ratio_is_noticed():
    with Scripted(PRT73).exchange("Ratio 0.1000000", WHO, "Ratio -> 0.1", "Ratio -> Ratio 0.1000001") as divider:
        divider.set_ratio(0.1)
        with pytest.raises(StateLost):
            divider.confirm()


def test_the_bench_replaces_commands_and_limits():
    options = {"set_command": "R={ratio}", "set_answers": "yes", "read_command": "R?", "identity_command": ""}
    bus = Scripted(PRT73, options={**options, "step": "1e-8", "volts_per_hertz": "2.5"})
    with bus.exchange("R=0.12345678 -> OK", "R? -> R=0.12345678") as divider:
        assert divider.identify().reply == ""
        assert divider.set_ratio(0.123456781) == 0.12345678
    assert (divider.limits.volts_per_hertz, divider.limits.voltage) == (2.5, 350)


@pytest.mark.parametrize("options", [{"set_command": "Ratio"}, {"identity_command": ""}, {"identity": "("}, {"x": "1"}])
def test_options_that_cannot_work(options):
    with pytest.raises(ValidationError):
        Scripted(PRT73, options=options)


@pytest.mark.parametrize("ratio", [1.001, -0.1, float("nan")])
def test_a_ratio_out_of_reach(ratio):
    with Scripted(PRT73).exchange() as divider, pytest.raises(Unsupported):
        divider.set_ratio(ratio)


@pytest.mark.parametrize(("gain", "index"), [(1, 0), (10, 3), (100, 6), (1000, 9), (2000, 10), (50000, 14)])
def test_gain_is_an_index_and_comes_with_the_whole_state(gain, index):
    bus = Scripted(SR560, SERIAL)
    with bus.exchange("LALL", f"GAIN {index}", *STATE) as amplifier:
        assert amplifier.identify().reply == ""
        amplifier.set_gain(gain)
    assert (bus.raw[0][1], bus.baud_rate, bus.stop_bits) == (b"LALL\r\n", 9600, StopBits.two)


def test_one_of_several_is_addressed_and_set_again_on_recovery():
    with Scripted(SR560, SERIAL, {"unit": "2"}).exchange(*("UNLS", "LISN 2", "GAIN 3", *STATE) * 2) as amplifier:
        amplifier.set_gain(10)
        amplifier.recover()


def test_a_gain_that_it_lacks():
    with Scripted(SR560, SERIAL).exchange() as amplifier, pytest.raises(Unsupported):
        amplifier.set_gain(30)
