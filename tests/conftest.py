import sys
from typing import NamedTuple

import pytest

from calexec.cli import main
from lab import Lab


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.setenv("CALEXEC_LOCKS", str(tmp_path / "locks"))
    monkeypatch.setenv("PYTHONIOENCODING", "utf-8")
    return Lab(tmp_path)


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
