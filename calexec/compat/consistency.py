"""Whether the figures of a stored result fit each other. That needs no model, so no later correction disturbs it."""

import math
import re

from calexec.budget.decision import decide
from calexec.budget.rounding import format_si
from calexec.record.results import Decision, Result

_OTHER_LIBRARY = 1e-6  # t-quantiles differ by some parts in 10⁹ between releases of scipy


def same_figure(stored: object, computed: object, within: float = 1e-10) -> bool:
    """Another computer's arithmetic may differ in the last digits."""
    if isinstance(stored, int | float) and isinstance(computed, int | float):
        return math.isclose(stored, computed, rel_tol=within)
    return stored == computed


def adds_up(result: Result) -> bool:
    figures = result.error, result.u, result.k, result.U
    if result.value is None:
        return bool(result.reason) and result.verdict in ("fail", None) and all(each is None for each in figures)
    error = None if result.setting is None else result.setting - result.value
    return (
        same_figure(result.error, error)
        and _follows_from_lines(result)
        and _is_expanded_as_stated(result)
        and _is_judged_as_stated(result)
    )


def was_raised(result: Result) -> bool:
    """Whether U is the laboratory's CMC, and not k·u."""
    return result.U is not None and not same_figure(result.U, (result.k or 0.0) * (result.u or 0.0))


def _follows_from_lines(result: Result) -> bool:
    """Where the budget's lines give no u, it may come from Monte Carlo."""
    u = math.hypot(*(line.contribution for line in result.budget))
    return (same_figure(result.u, u) or bool(result.monte_carlo and not u)) and all(
        same_figure(line.contribution, abs(line.sensitivity * line.u))
        and same_figure(line.share, (line.contribution / u) ** 2 if u else 0.0)
        for line in result.budget
    )


def _is_expanded_as_stated(result: Result) -> bool:
    from calexec.budget.linear import below, coverage_factor

    assert result.U is not None and result.k and result.probability
    if was_raised(result):
        said = f"CMC, {format_si(result.U, result.unit)}."
        if not any(warning.endswith(said) for warning in result.warnings):
            return False
    dof = result.dof or math.inf
    spread = sum((x.contribution / result.u) ** 4 / x.dof for x in result.budget if x.dof and result.u)
    by_monte_carlo = bool(result.monte_carlo) and result.probability == 0.95
    return same_figure(1 / dof, spread, _OTHER_LIBRARY) and (
        same_figure(result.k, coverage_factor(result.probability, dof), _OTHER_LIBRARY)
        or same_figure(result.probability, 1 - 2 * below(-result.k, dof), _OTHER_LIBRARY)
        or by_monte_carlo
    )


def _is_judged_as_stated(result: Result) -> bool:
    from calexec.budget.linear import below

    if not (stored := result.decision):
        return result.verdict is None
    assert result.setting is not None and result.value is not None and result.error is not None
    assert result.U is not None and result.k
    scale, dof = result.U / result.k, result.dof or math.inf
    slack = 4 * math.ulp(max(abs(result.setting), abs(result.value)))
    r = _guard_band_factor(stored, result.U)
    verdict, due = decide(
        stored.rule, r, result.error, result.U, stored.tolerance, lambda d: below(d / scale, dof), slack
    )
    return (
        result.verdict == verdict
        and same_figure(stored.tur, due.tur)
        and all(same_figure(*pair, _OTHER_LIBRARY) for pair in zip(stored.acceptance, due.acceptance, strict=True))
        and (bool(result.monte_carlo) or math.isclose(stored.risk, due.risk, rel_tol=1e-4, abs_tol=1e-9))
    )


def _guard_band_factor(decision: Decision, U: float) -> float:
    """r, which is not stored. The acceptance limits give it, unless the guard band leaves no zone between them."""
    (low, high), (accepted_low, accepted_high) = decision.tolerance, decision.acceptance
    if accepted_low is not None and same_figure(accepted_low, accepted_high):
        stated = re.search(r"narrowed by ([\d.]+)·U", decision.statement)
        return float(stated[1]) if stated else 1.0
    band = (high or 0.0) - (accepted_high or 0.0) if low is None else (accepted_low or 0.0) - low
    return band / U if U else 0.0
