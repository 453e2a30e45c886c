"""Simulated instrument time against the settling and readings that each core method cannot do without.

That floor is worked out here from the makers' figures. It allows for no adjustment, only for each state once.
"""

import tempfile

from side_by_side import TINY, show

import calexec

DC_READING, AC_READING = 0.41, 3.2 + 0.02  # a 3458A at NPLC 10, and sampling at RES 0.01
SEEDS = range(1 if TINY else 10)
FLOORS = {
    # Eight states; the calibrator settles at 10 V and four lower levels.
    "ivd-step-down": 8 * (10 + 10 * AC_READING) + 5 * 5,
    # Four points, each item, standard and item again.
    "substitution": 4 * 3 * (3 + 10 + 10 * DC_READING),
    # Two points, each heated and read, and then its offset.
    "shunt-current": 2 * (3 + 120 + 2 * 10 * DC_READING),
}

for name, floor in FLOORS.items():
    with tempfile.TemporaryDirectory() as runs:
        took = max(calexec.run(name, simulate=True, seed=seed, runs=runs).series[-1].times[-1] for seed in SEEDS)
    show(name, took / floor, 1.3, f"the slowest of {len(SEEDS)} benches, {took:.0f} s against {floor:.0f} s")
