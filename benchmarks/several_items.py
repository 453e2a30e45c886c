"""Simulated instrument time for three meters, against that for one: volts in parallel, and amps in series.

Ohms are left out, as the meters take turns there.
"""

import json
import tempfile
from pathlib import Path

from side_by_side import TINY, show

import calexec

DRIVERS = ("keysight-34401a", "keysight-3446x", "fluke-884x", "keithley-2000", "fluke-8588a", "keysight-3458a")
POINTS = ["100 mV", "10 V", "100 V", {"nominal": "1 V", "frequency": "1 kHz"}, "10 mA", "1 A"]
PROCEDURE = {"steps": [{"do": "direct-comparison", "standard": "multi-product", "points": POINTS}]}


def seconds(driver: str, count: int) -> float:
    items = [{"driver": driver, "resource": f"GPIB0::{25 + n}::INSTR"} for n in range(count)]
    with tempfile.TemporaryDirectory() as folder:
        procedure, job = Path(folder, "procedure.yaml"), Path(folder, "job.yaml")
        procedure.write_text(json.dumps(PROCEDURE), encoding="utf-8")
        job.write_text(json.dumps({"items": items}), encoding="utf-8")
        run = calexec.run(procedure, simulate=True, runs=Path(folder, "runs"), job=job)
    assert len(run.results) == count * len(POINTS)
    return run.series[-1].times[-1]


for driver in DRIVERS[:1] if TINY else DRIVERS:
    one, three = seconds(driver, 1), seconds(driver, 3)
    show(driver, three / one, 1.15, f"{three:.0f} s against {one:.0f} s")
