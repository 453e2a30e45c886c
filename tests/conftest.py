import os
import sys
from functools import cache
from typing import NamedTuple

import pytest
from ruamel.yaml import YAML

from calexec.cli import main
from calexec.files.bundled import bundled
from lab import Lab
from technician import Technician


@pytest.fixture(scope="session", autouse=True)
def specifications_scanned_once():
    """Scanning the bundled specifications anew took half of a short run. Each load still builds its own data."""
    texts = {path.read_text(encoding="utf-8") for path in (bundled("configs") / "specifications").glob("*.yaml")}
    scanned = cache(lambda text: list(YAML(typ="safe", pure=True).parse(text)))

    class Remembering(YAML):
        def parse(self, text):
            return iter(scanned(text)) if text in texts else super().parse(text)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("calexec.files.parsing.yaml_file.YAML", Remembering)
        yield


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.setenv("CALEXEC_LOCKS", str(tmp_path / "locks"))
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    return Lab(tmp_path)


@pytest.fixture
def technician(lab):
    return Technician(lab)


class Called(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def calexec(lab, monkeypatch, capsys):
    """The command line, in this process and in the lab's folder."""
    monkeypatch.chdir(lab.folder)

    def call(*words):
        monkeypatch.setattr(sys, "argv", ["calexec", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Called(ended.value.code or 0, *capsys.readouterr())

    return call


def pytest_xdist_auto_num_workers():
    return (os.cpu_count() or 1) + 1  # many tests wait for other processes
