"""A run computed from its journal by today's code. Unlike opening one, this needs its steps, drivers and plug-ins."""

import logging
from dataclasses import replace
from datetime import date

from calexec.api.loading import load_program
from calexec.compat.reading import events_of, reader_for, rules_for
from calexec.compat.results_file import ResultsFile, read_results_file
from calexec.compat.trend_ranges import with_ranges
from calexec.errors import CannotCompute
from calexec.evaluation.assembly import assemble, trials_of
from calexec.evaluation.audit import differences
from calexec.evaluation.evaluation import Evaluation
from calexec.evaluation.fold import Fold
from calexec.files.errors import InputError
from calexec.files.models.job import Ambient
from calexec.files.parsing.dates import counting_from
from calexec.phrase import Phrase
from calexec.program.program import Program
from calexec.progress import working
from calexec.record.folder import damaged
from calexec.record.record import Record
from calexec.record.run import Correction, Run
from calexec.record.storing import unhashed_results


@working("Reading the journal")
def evaluated(record: Record, later: Ambient | None = None, to_measure: bool = False) -> Evaluation:
    """Fold and evaluate the journal. Ambient figures that the run lacked, and that are given `later`, count too."""
    inputs, rules = record.inputs, rules_for(record)
    files = inputs["procedure"], inputs["bench"], inputs.get("job")
    with counting_from(date.fromisoformat((record.head.day or record.head.time)[:10])):
        program = load_program(reader_for(record), *files, record.head.flags, rules, to_measure)
    return Evaluation(_completed(program, later), Fold(len(program.tasks), events_of(record)))


def _completed(program: Program, later: Ambient | None) -> Program:
    if later is None:
        return program
    lacking = {key: getattr(later, key) for key, figure in program.job.ambient if figure is None}
    ambient = program.job.ambient.model_copy(update=lacking)
    return replace(program, job=program.job.model_copy(update={"ambient": ambient}))


def evaluated_in_full(record: Record, later: Ambient | None = None) -> Evaluation:
    """The same, but raises CannotCompute whatever is in the way. The hashes hold, so the record is not at fault."""
    try:
        evaluation = evaluated(record, later)
        for outcome in evaluation.outcomes.values():
            if outcome.fault:
                raise outcome.fault
    except Exception as error:
        raise CannotCompute(_as_a_reason(error)) from error
    return evaluation


def _as_a_reason(error: Exception) -> str:
    text = repr(error) if isinstance(error, LookupError | TypeError | AttributeError) else str(error)
    line = text.partition("\n")[0]
    line += "" if line.endswith((".", "?")) else "."
    return f"{line} If the run used a plug-in, install it." if isinstance(error, InputError) else line


def afresh(record: Record, evaluation: Evaluation, monte_carlo: int | None = 0) -> Run:
    """The run with today's figures throughout. For Monte Carlo, None stands for the trials that it asked for."""
    trials = trials_of(record, evaluation) if monte_carlo is None else monte_carlo
    if not record.stores:
        return assemble(record, evaluation, None, trials)
    stored = record.stored_run()
    adopted = tuple(each for each in stored.amendments if each.kind == "recomputed")
    return assemble(
        record, evaluation, replace(stored, results=(), correlations=(), causes=(), amendments=adopted), trials
    )


def moved_figures(stored: Run, today: Run) -> list[Correction]:
    why = Phrase("It was stored by calexec {}.", stored.computed_by)
    return differences(stored.results, today.results, why)


def corrections_of(file: ResultsFile, record: Record, evaluation: Evaluation) -> tuple[Correction, ...]:
    """What today's code corrects in a run of format 1 or 2. Raises InputError if its `results.json` was edited."""
    from calexec.compat.corrections import corrections  # late, as a new run needs no errata

    if file.lines < record.journal.lines:
        record = record.up_to(file.lines)
        evaluation = evaluated_in_full(record)
    return corrections(file, evaluation, assemble(record, evaluation))


def older_run(record: Record, evaluation: Evaluation, monte_carlo: int | None = 0) -> Run:
    """A run of format 1 or 2, with what today's code corrects in it."""
    run = afresh(record, evaluation, monte_carlo)
    try:
        file = read_results_file(record)
        return replace(run, corrections=corrections_of(file, record, evaluation)) if file else run
    except InputError as error:  # the figures come from the journal, and are not in doubt
        logging.getLogger("calexec").warning(f"Corrections cannot be listed. {error}")
        return run


def for_a_trend(record: Record) -> Run:
    evaluation = evaluated_in_full(record)
    run = afresh(record, evaluation)
    return with_ranges(run, evaluation.program.bench) if record.head.format == 1 else run


def require_same_as_unhashed(record: Record, evaluation: Evaluation) -> None:
    """If the line with the results' hash was cut short after they were written, only computing can vouch for them."""
    if (unhashed := unhashed_results(record)) is None:
        return
    stored, earlier = record.read(unhashed), record.stored_run() if record.stores else None
    if all(moved_figures(stored, run) for run in (assemble(record, evaluation, earlier), afresh(record, evaluation))):
        what = f"Its last line is cut short. It had the hash of {unhashed.name}, whose figures are not those computed"
        raise damaged(record.journal.path, what)
