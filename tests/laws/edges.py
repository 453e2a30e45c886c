"""Points at the ends of ranges and bands, and standards with points on both sides of them."""

from laws.world import Part, paper, si

# By specification and unit: levels at which a range or a row ends, each with one count below it.
ENDS = {
    ("fluke-5520a", "V"): [(0.33, 1e-7), (3.3, 1e-6), (33, 1e-5)],
    ("fluke-5520a", "A"): [(0.0033, 1e-8), (0.33, 1e-6), (1.1, 1e-5), (3, 1e-5), (11, 1e-4)],
    ("fluke-5520a", "Ω"): [(110, 1e-4), (1100, 1e-3), (3300, 1e-3), (11e3, 1e-2)],
    ("fluke-5730a", "V"): [(0.22, 1e-7), (2.2, 1e-6), (11, 1e-5), (22, 1e-5)],
}
BANDS = {"V": [45, 9999, 10e3, 10.01e3], "A": [45, 999, 1e3]}  # of the 5520A


def edge_points(random, count=4, specification=None):
    """A specification, and points about one of its ends."""
    name, unit = random.choice([key for key in ENDS if specification in (None, key[0])])
    end, count_below = random.choice(ENDS[name, unit])
    levels = [end, end - count_below, end * 1.002, end * 0.997, end * 0.97, end * 1.03, end / 2]
    signs = [1, 1, -1] if unit != "Ω" else [1]
    points = []
    for level in random.sample(levels, count):
        point = {"nominal": si(float(f"{level:.7g}") * random.choice(signs), unit)}
        if name == "fluke-5520a" and unit != "Ω" and random.random() < 0.25 and end < 30:
            point = {"nominal": si(float(f"{level:.5g}"), unit), "frequency": si(random.choice(BANDS[unit]), "Hz")}
        points.append(point | {"resolution": si(count_below, unit)})
    return name, unit, end, points


def calibrator(random, specification, unit, end):
    """Its entry in the bench. Its certificate may have points about the end, and at zero."""
    entry = {"driver": "manual", "limits": {"voltage": "100 V"}, "specification": specification}
    levels = random.sample([0.0, end * 0.3, end * 0.98, end * 1.01, end * 3], random.randint(0, 3))
    points = [
        {"nominal": si(level, unit), "value": si(level * (1 + 3e-6), unit), "U": si(2e-6 * (level or end), unit)}
        for level in levels
    ]
    entry["certificate"] = paper(*points)
    if random.random() < 0.6:
        entry["drift"] = {"per_year": "4 ppm", "within": f"3 ppm + {si(1e-6 * end, unit)}"}
    if random.random() < 0.4:
        entry["temperature"] = {"coefficient": "2 ppm/K", "within": "0.5 ppm/K"}
    if random.random() < 0.4:
        entry["budget"] = {"stability": "5 ppm"}
    return entry


def meter_against_calibrator(random):
    """Steps of one point each, the bench, and the parts as they are."""
    specification, unit, end, points = edge_points(random)
    step = {"do": "direct-comparison", "standard": "cal", "item": "dut", "tolerance": "30 ppm", "settle": "0 s"}
    step |= {"readings": 2} | ({"four_wire": True} if unit == "Ω" else {})
    bench = {"instruments": {"cal": calibrator(random, specification, unit, end), "dut": {"driver": "manual"}}}
    return [step | {"points": [point]} for point in points], bench, {"dut": Part(gain=random.uniform(-3e-5, 3e-5))}


def source_against_meter(random):
    """A meter with a certified offset, on whose 1 V range some points have a certificate's point and some have none."""
    certificate = paper(
        {"nominal": "0 V", "range": "1 V", "value": "-2 µV", "U": "0.3 µV"},
        {"nominal": "1 V", "range": "1.2 V", "value": "0.999995 V", "U": "1 ppm"},
    )
    meter = {"driver": "manual", "specification": "keysight-3458a", "certificate": certificate}
    meter["drift"] = {"per_year": "1 ppm", "within": "2 ppm"}
    step = {"do": "direct-comparison", "standard": "dvm", "item": "uut", "item_is": "source", "settle": "0 s"}
    steps = [
        step
        | {
            "readings": 2,
            "nulled": random.random() < 0.6,
            "points": [{"nominal": si(level, "V"), "resolution": "10 nV"}],
        }
        for level in random.sample([1, 0.9996, 1.004, -1, -0.5, 0.12, 0.1201, 1.201, 1.199], 4)
    ]
    bench = {"instruments": {"dvm": meter, "uut": {"driver": "manual"}}}
    return steps, bench, {"dvm": Part(gain=3e-6, offset=2e-6), "uut": Part(gain=random.uniform(-3e-5, -1e-5))}


def further_points(random, count=4):
    """Of capacitance, frequency and temperature, about the ends of the 5520A's rows."""
    near = [1, 0.9999, 1.002, 0.97]
    points = [
        *({"nominal": si(end * x, "F"), "resolution": "1 pF"} for end in (330e-9, 1.1e-6) for x in near),
        *({"nominal": si(x, "Hz"), "apply": "1 V", "resolution": "1 mHz"} for x in (45, 119.99, 120, 1e3, 1e4)),
        *(
            {"nominal": si(x, "°C"), "sensor": sensor, "resolution": "1 mK"}
            for sensor in ("K", "Pt100")
            for x in (-100, -25.01, -0.01, 0, 0.01, 100, 120)
        ),
    ]
    return random.sample(points, count)


def further_calibrator(random):
    """Its certificate may have points in each of those."""
    points = [
        {"nominal": "300 nF", "value": "300.1 nF", "U": "0.05 %"},
        {"nominal": "1.1 µF", "value": "1.0998 µF", "U": "0.05 %"},
        {"nominal": "1 kHz", "value": "1.000001 kHz", "U": "0.2 ppm"},
        *({"nominal": si(x, "°C"), "value": si(x + 0.02, "°C"), "U": "0.03 K", "sensor": "K"} for x in (-100, 0, 100)),
        {"nominal": "0 °C", "value": "-0.01 °C", "U": "0.01 K", "sensor": "Pt100"},
    ]
    entry = {"driver": "manual", "specification": "fluke-5520a"}
    entry["certificate"] = paper(*random.sample(points, random.randint(0, len(points))))
    return entry | ({"drift": {"per_year": "4 ppm", "within": "30 ppm"}} if random.random() < 0.5 else {})


def further_quantities(random):
    step = {"do": "direct-comparison", "standard": "cal", "item": "dut", "tolerance": "0.1 %", "settle": "0 s"}
    steps = [step | {"readings": 2, "points": [point]} for point in further_points(random)]
    bench = {"instruments": {"cal": further_calibrator(random), "dut": {"driver": "manual"}}}
    return steps, bench, {"dut": Part(gain=random.uniform(-3e-4, 3e-4))}


def comparisons(random):
    kinds = meter_against_calibrator, meter_against_calibrator, source_against_meter, further_quantities
    return random.choice(kinds)(random)
