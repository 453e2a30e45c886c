"""Monte Carlo on the step-down's model, against plain whole-array numpy. Run: python benchmarks/monte_carlo.py"""

import time
from collections.abc import Callable

import numpy as np
from side_by_side import TINY

from calexec.budget.expression import Expression, normal, rectangular, type_a
from calexec.budget.monte_carlo import simulate

INSTABILITY = (2e-6, 4e-5, 7e-4, 1e-2)  # half-widths at the meter's 1 V, for steps a and b, c and d, and so on
HALF_DIGIT = 5e-6


def step_down() -> list[Expression]:
    def reading(limit: float) -> Expression:
        scatter = type_a("reading", [1.0] * 10, "V")
        return scatter + rectangular("instability", limit, "V") + rectangular("resolution", HALF_DIGIT, "V")

    V1, V10 = normal("1 V", 1.0, 50e-6, "V"), normal("10 V", 10.0, 500e-6, "V")
    balances = [reading(limit) / reading(limit) for limit in INSTABILITY]
    R = V1 / V10 * balances[0]
    levels: list[Expression] = [V1]
    for balance in balances[1:]:
        levels.append(R * levels[-1] * balance)
    return [R, *levels[1:]]


def ours(trials: int) -> list[float]:
    """Both intervals are always computed."""
    return [summary.interval[1] - summary.interval[0] for summary in simulate(step_down(), trials, 0) if summary]


def plain(trials: int, triangular: bool) -> list[float]:
    """Up to the symmetric interval. With `triangular`, the guideline's ten inputs; otherwise our eighteen."""
    random = np.random.default_rng(0)

    def balance(limit: float) -> np.ndarray:
        if triangular:
            noise, digits = (random.triangular(1 - 2 * a, 1, 1 + 2 * a, trials) for a in (limit, HALF_DIGIT))
            return noise * digits
        first, second = (
            random.uniform(1 - limit, 1 + limit, trials) + random.uniform(-HALF_DIGIT, HALF_DIGIT, trials)
            for _ in range(2)
        )
        return first / second

    V1, V10 = random.normal(1.0, 50e-6, trials), random.normal(10.0, 500e-6, trials)
    R = V1 / V10 * balance(INSTABILITY[0])
    levels = [V1]
    for limit in INSTABILITY[1:]:
        levels.append(R * levels[-1] * balance(limit))
    widths = []
    for samples in (R, *levels[1:]):
        samples.mean(), samples.std(ddof=1)
        low, high = np.quantile(samples, [0.025, 0.975])
        widths.append(high - low)
    return widths


def race(rounds: int, *runners: Callable[[], list[float]]) -> list[float]:
    """Each runner's least CPU time. They take turns, and must agree on the intervals."""
    times: list[list[float]] = [[] for _ in runners]
    answers = []
    for _ in range(rounds):
        for taken, runner in zip(times, runners, strict=True):
            start = time.process_time()
            answers.append(runner())
            taken.append(time.process_time() - start)
    assert np.allclose(answers, answers[0], rtol=0.01, atol=0)
    return [min(taken) for taken in times]


def main() -> int:
    n, rounds = (300_000, 1) if TINY else (10**6, 5)
    million, ten_million, same, merged = race(
        rounds, lambda: ours(n), lambda: ours(10 * n), lambda: plain(n, False), lambda: plain(n, True)
    )
    print(f"plain numpy, {n:.0e} trials: {same:.3f} s, or {merged:.3f} s with triangular inputs; the faster counts")
    small, large = million / min(same, merged), ten_million / 10 / min(same, merged)
    print(f"calexec, {n:.0e} trials: {million:.3f} s, ratio {small:.2f} (target 0.6)")
    print(f"calexec, {10 * n:.0e} trials: {ten_million:.3f} s, ratio for each trial {large:.2f} (target 0.75)")
    return int(not TINY and (small > 0.6 or large > 0.75))


if __name__ == "__main__":
    raise SystemExit(main())
