"""Calibrate a standard, and then use it. Each chain says how, and what the truth is."""

from dataclasses import dataclass, field

from laws.world import Part, paper, si

QUICK = {"settle": "0 s", "readings": 2}
MANUAL = {"driver": "manual"}


@dataclass
class Chain:
    standard: str
    bench: dict
    parts: dict
    calibration: list
    use: list
    in_one_run: list | None  # the steps that give the same last result with no certificate between
    truth: float  # the last result's error, or its value if it has none
    later_keys: dict = field(default_factory=dict)  # what the standard's entry says once it is one
    later_parts: dict = field(default_factory=dict)  # as they are at the temperature of the use
    temperatures: tuple = (23.0, 23.0)


def certified(unit, *levels, ppm=4, **keys):
    """Of an instrument that is right."""
    return paper(
        *(
            {"nominal": si(x, unit), "value": si(x, unit), "U": si(1e-6 * ppm * (abs(x) or 0.05), unit), **keys}
            for x in levels
        )
    )


def with_known(calibration, use):
    return [calibration | {"id": "first"}, use | {"known_from": "first"}]


def meter(random):
    """With an offset, which a null takes away in the calibration, in the use, in both or in neither."""
    level, span = random.choice([(0.1, 0.1), (-0.1, 0.1), (0.119, 0.1), (0.121, 1), (1, 1)])
    nulled, nulled_later = random.random() < 0.5, random.random() < 0.5
    point = {"nominal": si(level, "V"), "range": si(span, "V"), "resolution": "0.1 µV"}
    zero = point | {"nominal": "0 V"}
    with_zero = not nulled or random.random() < 0.5
    calibration = {"do": "direct-comparison", "standard": "cal", "item": "dvm", "nulled": nulled, **QUICK}
    calibration["points"] = [zero, point] if with_zero else [point]
    near = float(f"{level * random.choice([1, 1, 0.97]):.6g}")
    use = {"do": "direct-comparison", "standard": "dvm", "item": "uut", "item_is": "source", "nulled": nulled_later}
    use |= {"points": [{"nominal": si(near, "V"), "resolution": "0.1 µV"}], **QUICK}
    bench = {"instruments": {"cal": MANUAL | {"certificate": certified("V", 0, level)}, "dvm": MANUAL, "uut": MANUAL}}
    offset = random.choice([-1, 1]) * random.uniform(1e-6, 1.9e-6)
    parts = {"dvm": Part(random.uniform(-2e-5, 2e-5), offset), "uut": Part(random.uniform(-5e-5, 5e-5))}
    return Chain("dvm", bench, parts, [calibration], [use], with_known(calibration, use), near - parts["uut"].of(near))


def shunt(random):
    """Calibrated at one temperature, and used at another."""
    alpha, (then, now) = random.uniform(-30e-6, 30e-6), (round(random.uniform(19, 27), 1) for _ in range(2))
    current, ohms = random.choice([1, 10]), 0.01 * (1 + random.uniform(-2e-4, 2e-4))
    calibration = {"do": "shunt-resistance", "source": "ref", "shunt": "sh", "meter": "dvm", **QUICK}
    use = {"do": "shunt-current", "item": "uut", "shunt": "sh", "meter": "other", **QUICK}
    calibration["points"] = use["points"] = [si(current, "A")]
    voltmeter = MANUAL | {
        "resolution": "10 nV",
        "input_resistance": "10 GΩ",
        "certificate": certified("V", current / 100),
    }
    instruments = {"ref": MANUAL | {"certificate": certified("A", current)}, "dvm": voltmeter, "other": voltmeter}
    bench = {"instruments": instruments | {"uut": MANUAL}, "standards": {"sh": {"kind": "shunt", "nominal": "10 mΩ"}}}
    parts = {"sh": Part(ohms=ohms), "uut": Part(random.uniform(-5e-5, 5e-5))}
    later = (
        {"temperature": {"coefficient": f"{alpha * 1e6:.4f} ppm/K"}},
        {"sh": Part(ohms=ohms * (1 + alpha * (now - then)))},
    )
    truth = current - parts["uut"].of(current)
    return Chain("sh", bench, parts, [calibration], [use], with_known(calibration, use), truth, *later, (then, now))


def two_currents(random):
    """A source whose points share a shunt. Their sum or their difference is wanted."""
    levels, sign = random.choice([(0.1, 0.2), (0.1, 0.101), (0.3, 0.05)]), random.choice(["+", "+", "-"])
    step = {"do": "shunt-current", "item": "src", "shunt": "sh", "meter": "dvm", **QUICK}
    calibration = [step | {"id": name, "points": [si(level, "A")]} for name, level in zip("ab", levels, strict=True)]
    combined = {"do": "compute", "model": f"a {sign} b"}
    settings = [
        {"do": "set", "id": name, "source": "src", "level": si(level, "A"), "settle": "0 s"}
        for name, level in zip("ab", levels, strict=True)
    ]
    use = [{"do": "connect", "join": [["src", "sh.current"]]}, *settings, combined]
    voltmeter = MANUAL | {"resolution": "10 nV", "input_resistance": "10 GΩ", "certificate": certified("V", *levels)}
    resistor = {"kind": "shunt", "certificate": certified("Ω", 1, ppm=random.choice([3, 10, 40]))}
    bench = {"instruments": {"src": MANUAL, "dvm": voltmeter}, "standards": {"sh": resistor}}
    parts = {"sh": Part(ohms=1 + random.uniform(-1e-6, 1e-6)), "src": Part(random.uniform(-5e-5, 5e-5))}
    first, second = map(parts["src"].of, levels)
    return Chain(
        "src",
        bench,
        parts,
        calibration,
        use,
        [*calibration, combined],
        first + second if sign == "+" else first - second,
    )


def step_down(random):
    """A calibrator's 100 mV, found with a divider as its load, and then given to a meter."""
    divider, later = random.choice([5e4, 1e5, 1e6]), random.choice([1e6, 1e7, 1e10])
    calibration = {
        "do": "ivd-step-down",
        "source": "cal",
        "divider": "ivd",
        "amplifier": "amp",
        "meter": "dvm",
        **QUICK,
    }
    calibration |= {"frequencies": ["1 kHz"], "levels": ["100 mV"], "instability": {"1 V": "2 µV", "100 mV": "1 µV"}}
    point = {"nominal": "100 mV", "frequency": "1 kHz", "resolution": "0.1 µV"}
    use = {"do": "direct-comparison", "standard": "cal", "item": "dut", "points": [point], **QUICK}
    instruments = {
        "cal": MANUAL | {"certificate": certified("V", 1, 10, ppm=30, frequency="1 kHz")},
        "ivd": MANUAL | {"input_resistance": si(divider, "Ω")},
        "amp": MANUAL,
        "dvm": MANUAL | {"resolution": "1 µV"},
        "dut": MANUAL | {"input_resistance": si(later, "Ω")},
    }
    parts = {"cal": Part(millivolt_resistance=random.uniform(45, 55)), "ivd": Part(resistance=divider)}
    parts["dut"] = Part(random.uniform(-1e-4, 1e-4), resistance=later)
    truth = parts["dut"].gain * 0.1
    return Chain(
        "cal", {"instruments": instruments}, parts, [calibration], [use], None, truth, {"output_resistance": "50 Ω"}
    )


def further_quantity(random):
    """A meter of capacitance, frequency or temperature, with which a source of the same is then calibrated."""
    unit, level, digit, keys = random.choice(
        [
            ("F", 900e-9, "1 pF", {}),
            ("Hz", 1e3, "0.1 mHz", {"apply": "1 V"}),
            *(("°C", level, "1 mK", {"sensor": name}) for level in (-40, 0, 100) for name in ("K", "Pt100")),
        ]
    )
    point = {"nominal": si(level, unit), "resolution": digit, **keys}
    calibration = {"do": "direct-comparison", "standard": "cal", "item": "dvm", "points": [point], **QUICK}
    use = calibration | {"standard": "dvm", "item": "uut", "item_is": "source"}
    source = MANUAL | {"specification": "fluke-5520a", "certificate": paper()}
    off = "offset" if unit == "°C" else "gain"
    parts = {name: Part(**{off: random.uniform(-1, 1) * (0.8 if unit == "°C" else 0.01)}) for name in ("dvm", "uut")}
    bench, truth = {"instruments": {"cal": source, "dvm": MANUAL, "uut": MANUAL}}, level - parts["uut"].of(level)
    return Chain("dvm", bench, parts, [calibration], [use], None, truth)


CHAINS = meter, meter, shunt, two_currents, step_down, further_quantity
