"""`calexec budget`."""

import json
from pathlib import Path
from typing import Annotated

import typer


def budget(
    file: Annotated[Path, typer.Argument(help="A budget file.")],
    monte_carlo: Annotated[
        int | None, typer.Option(metavar="N", min=1000, max=100_000_000, help="Check it with N Monte Carlo trials.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of that check.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
) -> None:
    """Evaluate a stand-alone uncertainty budget."""
    from calexec.evaluation.assessment import assess, with_monte_carlo
    from calexec.files.errors import InputError
    from calexec.files.models.budget import BudgetFile
    from calexec.files.parsing.reader import Reader
    from calexec.quantities import kind_of
    from calexec.record.results import FAILING, Result
    from calexec.record.results_json import FORMAT, result_json

    stated = Reader().load(file, BudgetFile)
    results = []
    for place, case in enumerate(stated.cases):
        blank = Result(
            step="budget",
            point=place,
            label=case.point.label,
            quantity=kind_of(stated.unit).name,
            unit=stated.unit,
            nominal=case.setting,
            setting=case.setting,
        )
        try:
            result = assess(blank, case.value, coverage=stated.coverage, rule=stated.decision, limits=case.limits)
        except ValueError as error:
            raise InputError(stated.problem(f"model: {error}", "model")) from None
        results.append(result)
    if monte_carlo:
        pairs = [(result, case.value) for result, case in zip(results, stated.cases, strict=True)]
        results = with_monte_carlo(pairs, monte_carlo, seed)

    if as_json:
        print(json.dumps({"format": FORMAT, "results": [result_json(result) for result in results]}, allow_nan=False))
    else:
        from calexec.report.console.terminal import print_results

        print_results(results, title=stated.title)
    if any(result.verdict in FAILING for result in results):
        raise typer.Exit(1)
