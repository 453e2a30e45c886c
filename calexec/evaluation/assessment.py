"""From a measurement model to a finished result: budget, coverage, verdict and Monte Carlo."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from calexec.budget.decision import Limits, decide
from calexec.budget.expression import Expression
from calexec.budget.rounding import format_si, round_result, round_up
from calexec.errors import ModelError
from calexec.files.models.policy import Coverage, DecisionRule
from calexec.phrase import Phrase
from calexec.progress import working
from calexec.record.results import Result

if TYPE_CHECKING:
    from calexec.budget.linear import Budget

_OUT_OF_DOMAIN = Phrase("Monte Carlo has no result: the model is undefined for some values that its inputs can take")


def assess(
    result: Result,
    value: Expression,
    *,
    coverage: Coverage,
    rule: DecisionRule,
    limits: Limits | None = None,
    cmc: float | None = None,
    budget: "Budget | None" = None,
) -> Result:
    """Complete a result that has its identifying fields and `setting`. `limits` are on the error."""
    from calexec.budget.linear import HIDDEN_TERM, below, coverage_factor, propagate

    budget = budget or propagate(value)
    u, dof, warnings, summary = budget.u, budget.dof, [*result.warnings, *budget.warnings], None
    if coverage.method == "monte-carlo":
        from calexec.budget import monte_carlo

        (summary,) = monte_carlo.simulate([value], coverage.trials, seed=0)
        if summary is None:
            raise ModelError(_OUT_OF_DOMAIN)
        warnings = [each for each in warnings if each is not HIDDEN_TERM] + [*monte_carlo.cautions(value)]  # U has it
        u, probability = u or summary.u, monte_carlo.PROBABILITY
        k = max(abs(end - value.value) for end in summary.interval) / u if u else coverage_factor(probability, dof)
    elif coverage.k is not None:
        k, probability = coverage.k, 1 - 2 * below(-coverage.k, dof)
        if probability < 0.98 - 2 * below(-k, math.inf):
            warnings.append(
                Phrase(
                    "With {:.1f} effective degrees of freedom, k = {:g} covers only {:.0f} %.",
                    dof,
                    k,
                    100 * probability,
                )
            )
    else:
        k, probability = coverage_factor(coverage.probability, dof), coverage.probability

    U = k * u
    if cmc is not None and min(U, float(round_result(0.0, U)[1])) < cmc * (1 - 1e-12):  # as printed, too
        raised = max(round_up(cmc), cmc)
        warnings.append(
            Phrase(
                "U is raised from {} to the laboratory's CMC, {}.",
                format_si(U, result.unit, 3),
                format_si(raised, result.unit),
            )
        )
        U = raised

    error = None if result.setting is None else result.setting - value.value
    verdict = decision = None
    if limits is not None:
        if result.setting is None or error is None:
            raise ModelError("a tolerance limits the error, setting − value, so it needs a setting")
        # The risk comes from the t distribution that has the reported interval; for Monte Carlo, the normal one.
        scale, shape = (U / coverage_factor(probability, math.inf), math.inf) if summary else (U / k, dof)
        slack = 4 * math.ulp(max(abs(result.setting), abs(value.value)))
        verdict, decision = decide(rule.rule, rule.r, error, U, limits, lambda d: below(d / scale, shape), slack)
        if verdict == "pass" and decision.tur is not None and decision.tur <= 1:
            warnings.append(Phrase("U is as large as the tolerance, so this pass says little."))

    return replace(
        result,
        value=value.value,
        error=error,
        u=u,
        dof=dof if dof < math.inf else None,
        k=k,
        probability=probability,
        U=U,
        budget=budget.lines,
        verdict=verdict,
        decision=decision,
        warnings=tuple(dict.fromkeys(warnings)),
        monte_carlo=summary,
    )


@working("Monte Carlo")
def with_monte_carlo(pairs: Sequence[tuple[Result, Expression]], trials: int, seed: int) -> list[Result]:
    """Check assessed results by Monte Carlo. Their U and verdicts stay as they are."""
    from calexec.budget import monte_carlo
    from calexec.budget.linear import coverage_factor

    checked = []
    summaries = monte_carlo.simulate([value for _, value in pairs], trials, seed)
    for (result, value), summary in zip(pairs, summaries, strict=True):
        warnings = [*result.warnings, *monte_carlo.cautions(value)]
        if summary is None:
            warnings.append(Phrase("{}.", _OUT_OF_DOMAIN))
        elif not monte_carlo.agrees(summary, value.value, result.u or 0.0, result.dof or math.inf):
            low, high = (format_si(end - value.value, result.unit, 3) for end in summary.interval)
            linear = coverage_factor(monte_carlo.PROBABILITY, result.dof or math.inf) * (result.u or 0.0)
            warnings.append(
                Phrase(
                    "Monte Carlo disagrees with the linear budget: its 95 % interval runs from {} to {} "
                    "about the value, against ±{}.",
                    low,
                    high,
                    format_si(linear, result.unit, 3),
                )
            )
        checked.append(replace(result, monte_carlo=summary, warnings=tuple(dict.fromkeys(warnings))))
    return checked
