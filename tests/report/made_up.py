"""Runs built by hand, with figures that the tests can round in their heads."""

import math
import random
from dataclasses import replace
from datetime import date, datetime, timedelta, timezone
from pathlib import Path

from calexec.bench import wiring
from calexec.files.models.job import Job, Laboratory
from calexec.record.results import BudgetLine, Decision, Result
from calexec.record.run import Balance, EquipmentUsed, MethodUsed, Run, Series

START = datetime(2026, 3, 4, 9, 30, tzinfo=timezone(timedelta(hours=1)))
LABORATORY = {"name": "Example Calibration Ltd", "address": "1 Ohm Road\n12345 Voltham", "country": "DE"}
JOB = {
    "certificate": "C-2026-017",
    "issued": "2026-03-05",
    "customer": {"name": "Müller & Söhne", "address": "Hauptstraße 5\n38100 Braunschweig"},
    "item": {"description": "Multifunction calibrator", "manufacturer": "Fluke", "condition": "No visible damage"},
    "state": "as-found",
    "operator": "A. Tech",
    "authorised_by": "B. Head",
    "ambient": {"temperature": "23.1 °C", "within": "0.5 K", "humidity": "45 %"},
}


def job(**changes):
    return Job.model_validate(JOB | changes)


def result(nominal=10.0, error=15.4e-6, U=12.3e-6, tolerance=40e-6, unit="V", **changes):
    u = U / 2
    verdict = decision = None
    if tolerance:
        verdict, limits = "pass" if abs(error) <= tolerance else "fail", (-tolerance, tolerance)
        risk = math.erfc(abs(tolerance - abs(error)) / u / math.sqrt(2)) / 2
        decision = Decision("simple", "Simple acceptance.", limits, limits, tolerance / U, risk)
    fields = {
        "step": "substitution",
        "item": "calibrator",
        "quantity": {"V": "voltage", "A": "current", "Ω": "resistance", "1": "ratio"}.get(unit, "other"),
        "unit": unit,
        "nominal": nominal,
        "setting": nominal,
        "value": nominal - error,
        "error": error,
        "u": u,
        "k": 2.0,
        "probability": 0.9545,
        "U": U,
        "verdict": verdict,
        "decision": decision,
        "budget": (
            BudgetLine("reference certificate", nominal, unit, 0.8 * u, "normal", None, 1.0, 0.8 * u, 0.64),
            BudgetLine("meter resolution", 0.0, unit, 0.6 * u, "rectangular", None, -1.0, 0.6 * u, 0.36),
        ),
        "not_stated": ("reference drift",),
    }
    return Result(**fields | changes)


def no_number(**changes):
    fields = {"step": "substitution", "item": "calibrator", "quantity": "voltage", "unit": "V", "nominal": 100.0}
    return Result(**fields | {"reason": "The balance did not converge."} | changes)


def run(results=None, **changes):
    results = results or [
        result(),
        result(0.1, -8.04e-6, 2.332e-6, 5e-6, frequency=1e3),
        result(1000.0, 2.1e-3, 9.96e-3, 12e-3, "Ω"),
    ]
    results = tuple(replace(r, point=place, attempt=place) for place, r in enumerate(results))
    noise = random.Random(1)
    hookup = ("calibrator output to dmm front", "reference output to dmm rear", wiring.LOW_EMF)
    fields = {
        "id": "20260304-093000-verify",
        "folder": Path("20260304-093000-verify"),
        "title": "Verification of a calibrator",
        "bench": "Bench 1",
        "status": "completed",
        "simulated": False,
        "started": START,
        "ended": START + timedelta(hours=1),
        "version": "0.1.0",
        "computed_by": "0.1.0",
        "points_planned": len(results),
        "points_finished": len(results),
        "results": results,
        "laboratory": Laboratory.model_validate(LABORATORY),
        "job": job(),
        "equipment": (
            EquipmentUsed(
                "calibrator", None, "5720A", "0012345", True, "OLD-1", "Us", date(2025, 1, 1), date(2031, 7, 9)
            ),
            EquipmentUsed(
                "reference", None, "5730A", "77", False, "PTB-4711", "PTB", date(2026, 1, 15), date(2027, 1, 15)
            ),
            EquipmentUsed("dmm", "Transfer meter", "8508A", "88", False),
        ),
        "methods": tuple(MethodUsed(kind, None, (), (hookup,)) for kind in dict.fromkeys(r.step for r in results)),
        "answers": (("Is the item free of damage?", "yes"),),
        "series": tuple(
            Series(
                r.point,
                label,
                r.unit,
                tuple(range(t, t + 10)),
                tuple(noise.gauss(r.value, r.u) for _ in range(10)),
                r.attempt,
            )
            for r in results
            if r.value is not None
            for t, label in ((0, "item"), (20, "standard"))
        ),
        "balances": tuple(
            Balance(r.point, "standard", (1.0, 1.01, 1.0101), (1e-2, -1e-4, 2e-7), r.attempt) for r in results
        ),
        "seal": "ab" * 32,
    }
    return Run(**fields | changes)


def long_run(count, **changes):
    draw, results = random.Random(2), []
    for place in range(count):
        nominal = (1 + place % 19) * 10.0 ** (place // 19 % 5 - 3)
        unit, frequency = ("V", (0.0, 1e3, 1e5)[place % 3]) if place < count * 0.7 else ("A", 0.0)
        tolerance = 30e-6 * nominal + 1e-6
        error, step = draw.gauss(0, 0.45 * tolerance), "substitution" if unit == "V" else "shunt-current"
        results.append(result(nominal, error, tolerance / 4.3, tolerance, unit, frequency=frequency, step=step))
    return run(results, **changes)
