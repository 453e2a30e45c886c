"""Whether the figures of a result of release 0.1 or 0.2 fit each other.

This uses none of today's models, coverage factors or decision rules, so that no later fix to those disturbs it.
"""

import math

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


def _follows_from_lines(result: Result) -> bool:
    """Where the budget's lines give no u, it may come from Monte Carlo."""
    u = math.hypot(*(line.contribution for line in result.budget))
    return (same_figure(result.u, u) or bool(result.monte_carlo and not u)) and all(
        same_figure(line.contribution, abs(line.sensitivity * line.u))
        and same_figure(line.share, (line.contribution / u) ** 2 if u else 0.0)
        for line in result.budget
    )


def _is_expanded_as_stated(result: Result) -> bool:
    assert result.U is not None and result.k and result.probability
    if result.was_raised and not any("CMC" in warning for warning in result.warnings):
        return False
    spread = sum((x.contribution / result.u) ** 4 / x.dof for x in result.budget if x.dof and result.u)
    by_monte_carlo = bool(result.monte_carlo) and result.probability == 0.95
    return same_figure(1 / (result.dof or math.inf), spread, _OTHER_LIBRARY) and (
        by_monte_carlo or same_figure(result.probability, 1 - 2 * _below(-result.k, result.dof), _OTHER_LIBRARY)
    )


def _is_judged_as_stated(result: Result) -> bool:
    """By the limits that it states, whichever rule gave those."""
    if not (decision := result.decision):
        return result.verdict is None
    assert result.setting is not None and result.value is not None and result.error is not None
    assert result.U is not None and result.k
    slack = 4 * math.ulp(max(abs(result.setting), abs(result.value)))
    low, high = _ends(decision.tolerance)
    tur = (high - low) / 2 / result.U if result.U and math.isfinite(high - low) else None
    if result.verdict not in _verdicts(decision, result.error, slack) or not same_figure(decision.tur, tur):
        return False
    if result.monte_carlo or not result.U:
        return True
    scale = result.U / result.k
    outside = _below((low - result.error) / scale, result.dof) + _below((result.error - high) / scale, result.dof)
    risk = outside if result.verdict in ("pass", "conditional-pass") else max(0.0, 1 - outside)
    return math.isclose(decision.risk, risk, rel_tol=1e-4, abs_tol=1e-9)


def _verdicts(decision: Decision, error: float, slack: float) -> set[str]:
    """Those that fit. The width of a guard band that leaves no acceptance zone is not stored."""
    (low, high), (accepted_low, accepted_high) = _ends(decision.tolerance), _ends(decision.acceptance)
    margin = min(error - low, high - error) + slack
    band = accepted_low - low if math.isfinite(low) else high - accepted_high
    no_zone = band > 0 and accepted_high - accepted_low <= 1e-10 * band
    if margin >= band and not no_zone:
        return {"pass"}
    if decision.rule != "ilac-g8":
        return {"fail"}
    if margin >= -band:
        return {"conditional-pass" if margin >= 0 else "conditional-fail"}
    return {"fail", "conditional-fail"} if no_zone else {"fail"}


def _ends(limits: tuple[float | None, float | None]) -> tuple[float, float]:
    low, high = limits
    return -math.inf if low is None else low, math.inf if high is None else high


def _below(t: float, dof: float | None) -> float:
    """Student's t, with whole degrees of freedom, as those releases had it."""
    from scipy.special import ndtr, stdtr

    return float(stdtr(max(1.0, dof * (1 + 1e-12) // 1), t) if dof else ndtr(t))
