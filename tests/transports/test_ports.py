"""Serial ports under any of their names, and a GPIB board under pyvisa-py."""

import os
from contextlib import closing
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from pyvisa.constants import StatusCode, StopBits
from pyvisa.errors import VisaIOError

from calexec.safety.switch_off import Bus, Target
from calexec_drivers.base import give_panel_back
from calexec_drivers.errors import LinkError
from calexec_drivers.transport.link import open_manager
from drivers.scripted import Clock
from processes import posix


def library(inner=None, **aliases):
    visa = Mock(session=1)
    manager = Mock(visalib=SimpleNamespace(sessions={1: inner}), open_resource=Mock(return_value=visa))
    manager.resource_info = lambda name: SimpleNamespace(resource_name=aliases.get(name))
    return manager, visa


@pytest.mark.parametrize("name", ["COM3", "com3", "MyPort"])
def test_a_port_named_by_an_alias_keeps_its_settings_and_its_lock(monkeypatch, name):
    manager, visa = library(MyPort="ASRL3::INSTR")
    monkeypatch.setattr("calexec.safety.switch_off.open_manager", lambda backend: manager)
    target = Target("preamp", "srs-sr560", name, link={"baud_rate": 19200})
    link, _ = target.open(Bus(manager, Clock()))
    with closing(link):
        link.check()
    assert (visa.baud_rate, visa.stop_bits) == (19200, StopBits.two)
    assert target.key == Target("other", "fluke-57x0", "ASRL3::INSTR").key
    assert target.key == Target("other", "fluke-57x0", "GPIB0::4::INSTR", "PRLGX-ASRL0::COM3::INTFC").key


@posix
def test_two_sr560s_share_a_port_that_opens_only_once():
    line, port = os.openpty()
    bus = Bus(open_manager("@py"), Clock())
    pair = [
        Target(f"sr{n}", "srs-sr560", f"ASRL{os.ttyname(port)}::INSTR", options={"unit": n}).open(bus) for n in (0, 1)
    ]
    for (_, amplifier), gain in zip(pair, (10, 100), strict=True):
        amplifier.set_gain(gain)
    pair[0][0].close()
    pair[1][1].set_gain(1000)
    pair[1][0].close()
    heard = b""
    while heard.count(b"DYNR") < 3:
        heard += os.read(line, 4096)
    addressed = [each for each in heard.decode().split("\r\n") if each.startswith(("LISN", "GAIN"))]
    assert addressed == ["LISN 0", "GAIN 3", "LISN 1", "GAIN 6", "LISN 1", "GAIN 9"]
    os.close(port)
    os.close(line)


@pytest.mark.parametrize("can_configure", [True, False])
def test_a_board_gets_its_end_character_or_the_message_says_that_it_has_none(can_configure):
    board = SimpleNamespace(interface=Mock(spec=["ibloc", *["config"] * can_configure]), controller=Mock())
    manager, visa = library(board)
    visa.read_bytes.side_effect = VisaIOError(StatusCode.error_timeout)
    _, divider = Target("ivd", "tegam-prt73", "GPIB0::7::INSTR").open(Bus(manager, Clock()))
    with pytest.raises(LinkError) as failure:
        divider.identify()
    give_panel_back(divider)
    assert ("has no effect" in str(failure.value)) != can_configure
    if can_configure:  # IbcEOSchar and IbcEOSrd
        assert [call.args for call in board.interface.config.call_args_list] == [(0x0F, 10), (0x0C, 1)]
    board.controller.remote_enable.assert_called_with(1)
    board.interface.ibloc.assert_called_once()
