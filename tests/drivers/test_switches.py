from itertools import pairwise

import pytest

from calexec_drivers.errors import InstrumentError, StateLost, Unsupported
from calexec_drivers.instruments.dataproof_scanner import DataProofScanner
from calexec_drivers.instruments.keysight_34970a import Keysight34970A
from drivers.scripted import Scripted

MOVED = ("*OPC? -> 1", 'SYST:ERR? -> +0,"No error"')


def closed(*channels):
    states = (int(channel in channels) for channel in (*range(101, 117), *range(301, 321)))
    return f"ROUT:CLOS? (@101:116,301:320) -> {','.join(map(str, states))}"


@pytest.fixture
def frame():
    cards = [f"SYST:CTYP? {n}00 -> HEWLETT-PACKARD,{card},0,1.0" for n, card in enumerate(("34902A", "0", "34903A"), 1)]
    bus = Scripted(Keysight34970A, serial="US123")
    who = "*IDN? -> HEWLETT-PACKARD,34970A,0,13-2-2"
    with bus.exchange(who, who, "*RST;*CLS", MOVED[0], *cards, MOVED[1], closed()) as switch:
        assert switch.identify().serial == "US123"
        switch.make_safe()
    with bus.exchange(who, "*RST;*CLS", MOVED[0], *cards, MOVED[1], closed()) as switch:
        switch.prepare()
    return bus


def test_break_is_confirmed_on_all_cards_before_make(frame):
    with frame.exchange("SYST:CPON ALL", *MOVED, closed(), "ROUT:CLOS (@101,302)", *MOVED, closed(101, 302)) as switch:
        switch.route(["302", "101"])


def test_nothing_is_closed_while_another_channel_is(frame):
    with frame.exchange("SYST:CPON ALL", *MOVED, closed(305)) as switch, pytest.raises(StateLost, match="305"):
        switch.route(["101"])


def test_every_channel_of_a_list_is_read_back(frame):
    script = ("SYST:CPON ALL", *MOVED, closed(), "ROUT:CLOS (@101,102)", *MOVED, closed(101))
    with frame.exchange(*script) as switch, pytest.raises(StateLost):
        switch.route(["101", "102"])


def test_a_queued_error_is_reported(frame):
    script = ("SYST:CPON ALL", MOVED[0], 'SYST:ERR? -> -221,"Settings conflict"', "*CLS")
    with frame.exchange(*script) as switch, pytest.raises(InstrumentError, match="Settings conflict"):
        switch.route(())


@pytest.mark.parametrize("channel", ["117", "201", "1", "A01", "101,102"])
def test_a_channel_that_the_frame_lacks(frame, channel):
    with frame.exchange() as switch, pytest.raises(Unsupported):
        switch.route([channel])


def test_the_scanner_clears_both_lines_and_keeps_its_pace():
    bus = Scripted(DataProofScanner)
    with bus.exchange("A00", "B00", "A01", "B16", "A00", "B00") as switch:
        switch.route(["1", "B16"])
        switch.make_safe()
    times = [0, *(time for time, _ in bus.raw), bus.clock.now()]
    assert min(later - earlier for earlier, later in pairwise(times)) > 0.2
    assert bus.raw[2][1] == b"A01\r\n"


@pytest.mark.parametrize("channels", [["A17"], ["A00"], ["C01"], ["101"], ["A01", "2"]])
def test_a_route_that_the_scanner_lacks(channels):
    with Scripted(DataProofScanner, options={"channels": "16"}).exchange() as switch, pytest.raises(Unsupported):
        switch.route(channels)
