"""The simulated bench on loopback sockets, with a bench file that points at it."""

import io
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from calexec.api.loading import load_program
from calexec.bench.station import NOT_SIMULATED, fixed_role
from calexec.execution.overrides import Overrides
from calexec.execution.preflight import rehearse
from calexec.execution.rig import build_twin
from calexec.files.errors import InputError, Problem
from calexec.files.parsing.reader import Reader
from calexec.program.program import Program
from calexec.record.folder import ATTACHMENTS, write
from calexec.twin.twin import Twin
from calexec_drivers.roles import Request

_HEADER = "# Written by `calexec sim`. It holds only while that is running.\n"


@contextmanager
def serve(procedure: Path, bench: Path, written: Path, seed: int, job: Path | None = None) -> Iterator[Twin]:
    if written.exists() and not written.read_bytes().startswith(_HEADER.encode()) and written.stat().st_size:
        raise InputError(Problem(str(written), None, "This file would be overwritten. Name a new one."))
    program = load_program(Reader(), procedure, bench, job)
    plan = rehearse(program, date.today(), overrides=Overrides("only the bench is served"))
    roles = {name: role for name, entry in program.bench.instruments.items() if (role := fixed_role(entry))}
    whole = replace(program, roles=roles | program.roles)
    with closing(build_twin(whole, "demo", seed, date.today())) as twin:
        twin.perform(Request("connect", "", data={"connections": plan.first_connections or []}))
        with twin.serve() as served:
            write(written, _pointing_at(bench, program, served.resources, served.operator))
            yield twin


def _pointing_at(bench: Path, program: Program, resources: Mapping[str, str], operator: str) -> bytes:
    data = _plain(Reader().parse(bench, "bench")[0])
    for name in (item.name for item in program.job.all_items):  # the bench's address then counts, not the job's
        if item := program.bench.instruments.get(name or ""):
            address = item.model_dump(include={"driver", "resource", "options"}, exclude_none=True)
            data.setdefault("instruments", {}).setdefault(name, {}).update(address)
    for name, entry in data.get("instruments", {}).items():
        if table := program.bench.instruments[name].table if name in program.bench.instruments else None:
            entry["table"] = table
        if name in resources or "resource" in entry:  # no real address may be left in it
            for key in ("resource", "adapter"):
                entry.pop(key, None)
            entry.update({"resource": resources[name]} if name in resources else {"driver": "manual", "options": {}})
            entry["link"] = {key: value for key, value in entry.get("link", {}).items() if key == "timeout"}
        entry["options"] = {key: value for key, value in entry.get("options", {}).items() if key not in NOT_SIMULATED}
    for entry in (
        *data.get("instruments", {}).values(),
        *data.get("standards", {}).values(),
        data.get("laboratory", {}),
    ):
        for owner, key in (
            (entry, "certificate"),
            (entry, "specification"),
            (entry.get("certificate"), "file"),
            *((entry, key) for key in ATTACHMENTS),
        ):
            name = owner.get(key) if isinstance(owner, dict) else None
            if isinstance(name, str) and (bench.parent / name).is_file():
                owner[key] = str((bench.parent / name).resolve())
    data.update(visa="@py", simulation={"operator": operator})
    yaml, text = YAML(pure=True), io.StringIO()
    yaml.width = 1000
    yaml.dump(_plain(data), text)
    return (_HEADER + text.getvalue()).encode()


def _plain(value: Any) -> Any:
    """Plain containers without their empty entries, and whole numbers that need no quotes."""
    if isinstance(value, dict):
        return {str(key): _plain(part) for key, part in value.items() if part not in (None, {})}
    if isinstance(value, list):
        return [_plain(part) for part in value]
    text = str(value)
    return int(text) if text.isascii() and text.isdigit() and not text.startswith("0") else text
