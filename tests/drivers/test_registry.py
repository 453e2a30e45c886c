import pytest

from calexec.files.parsing.model import describe
from calexec_drivers.errors import InstrumentError
from calexec_drivers.instruments.srs_sr560 import SR560
from calexec_drivers.registry import BUILT_IN, drivers
from plug_ins import package


def install(folder, monkeypatch, target):
    monkeypatch.syspath_prepend(package(folder, drivers={"extra": target}))


def test_another_package_adds_a_driver(tmp_path, monkeypatch):
    install(tmp_path, monkeypatch, "calexec_drivers.instruments.srs_sr560:SR560")
    assert drivers.__wrapped__()["extra"] is SR560


def test_a_broken_package_is_named(tmp_path, monkeypatch):
    install(tmp_path, monkeypatch, "no_such_module:Driver")
    with pytest.raises(InstrumentError, match="extra: cannot load"):
        drivers.__wrapped__()


@pytest.mark.parametrize("kind", BUILT_IN.values())
def test_every_option_is_described(kind):
    assert list(describe(kind.Options)) == list(kind.Options.model_fields)
