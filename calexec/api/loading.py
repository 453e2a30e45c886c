"""From the user's files, or a run folder's copies of them, to a program."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from calexec.bench.station import bench_problems
from calexec.files.bundled import bundled
from calexec.files.errors import InputError, Problem, suggest
from calexec.files.models.bench import Bench, InstrumentEntry
from calexec.files.models.job import Job, amended
from calexec.files.parsing.model import keys_of
from calexec.files.parsing.place import Place, PlacedDict, placed
from calexec.files.parsing.reader import Origin, Reader
from calexec.files.parsing.validation import validate
from calexec.program.certificates import mention_what_is_unread, with_certificates_settled
from calexec.program.items import ADDRESS_KEYS, with_items, without_displaced
from calexec.program.program import Program, compile_program, unknown_parts
from calexec.program.rules import Rules
from calexec.program.step import Step, parts_used
from calexec.progress import working
from calexec.record.folder import ATTACHMENTS
from calexec.steps.procedure import Procedure

T = TypeVar("T")


def demo_bench() -> Path:
    return bundled("configs") / "demo-bench.yaml"


def bundled_procedures() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled("procedures").glob("*.yaml"))}


def find_procedure(name: str | Path) -> Path:
    """A file, or else a bundled procedure of that name."""
    path = Path(name)
    if path.is_file() or path.suffix or len(path.parts) > 1:
        return path
    known = bundled_procedures()
    if path.name not in known:
        hint = suggest(path.name, known) or " `calexec list` shows those."
        raise InputError(Problem(path.name, None, f"This is neither a file nor a bundled procedure.{hint}"))
    return known[path.name]


@working("Reading the files")
def load_program(
    reader: Reader,
    procedure: str | Path,
    bench: str | Path,
    job: str | Path | None = None,
    flags: Mapping[str, str] | None = None,
    rules: Rules | None = None,
    to_measure: bool = True,
) -> Program:
    """The errors of all the files come at once."""
    problems: list[Problem] = []

    def attempt(load: Callable[[], T]) -> Any:
        try:
            return load()
        except InputError as error:
            problems.extend(error.problems)

    steps = attempt(lambda: reader.load(procedure, Procedure, "procedure"))
    equipment = attempt(lambda: reader.load(bench, Bench, "bench"))
    details = attempt(lambda: amended(reader.load(job, Job, "job") if job else Job(), flags or {}))
    for key in ATTACHMENTS:
        if name := getattr(equipment and equipment.laboratory, key, None):
            attempt(lambda: reader.read(Path(bench).parent / name, key))  # noqa: B023 (called at once)
    if not problems:
        program = compile_program(steps, steps.steps, equipment, details, rules, to_measure)
        if reader.stored is None:
            mention_what_is_unread(program.bench, parts_used(program.steps))
        return program

    if equipment and details:
        equipment = attempt(lambda: with_items(equipment, details)[0])
    faulty = {(problem.file, problem.line) for problem in problems}
    problems += [
        each
        for each in _further_problems(reader, equipment if details else None)
        if (each.file, each.line) not in faulty
    ]
    files = list(dict.fromkeys(problem.file for problem in problems))
    raise InputError(*sorted(dict.fromkeys(problems), key=lambda each: (files.index(each.file), each.line or 0)))


def _further_problems(reader: Reader, bench: Bench | None) -> list[Problem]:
    """What else is wrong with the parts that are right alone, so that it need not wait for the next try."""
    if bench:
        return [*bench_problems(bench), *unknown_parts(_sound_steps(reader.refused.get("procedure")), bench)]
    data = reader.refused.get("bench")
    if not data or not isinstance(entries := data.get("instruments"), dict):
        return []
    known = set(keys_of(InstrumentEntry))  # a misspelt key is not to be reported as a missing one too
    spelt = {name: entry for name, entry in entries.items() if isinstance(entry, dict) and entry.keys() <= known}
    return _addresses(spelt, data.place)[1]


def _sound_steps(data: Any) -> Iterator[Step]:
    """The steps that are right in themselves, of a procedure or a `repeat` that is not."""
    if isinstance(data, dict) and isinstance(data.get("steps"), list):
        for entry in data["steps"]:
            yield from _sound_steps(entry)
    elif isinstance(data, dict):
        with suppress(ValueError):
            yield from Procedure(steps=(cast(Step, data),)).steps


def load_bench(path: Path, job: Path | None = None) -> Bench:
    """With the items that the job brings."""
    bench = Reader().load(path, Bench)
    if job:
        bench, items = with_items(bench, Reader().load(job, Job))
        bench = without_displaced(bench, items, ())
    if problems := list(bench_problems(bench)):
        raise InputError(*problems)
    return with_certificates_settled(bench, {})


def load_addresses(path: Path, job: Path | None = None) -> tuple[Bench, list[Problem]]:
    """Only what reaches the instruments: no mistake elsewhere in a bench or a job may keep a source on."""
    data, _ = Reader().parse(path, "bench")
    if not isinstance(entries := data.get("instruments"), dict):
        return load_bench(path, job), []
    instruments, problems = _addresses(entries, data.place)
    served = isinstance(simulation := data.get("simulation"), dict) and simulation.get("operator")
    if job and not served:  # `calexec sim` writes the items into its bench
        try:
            items, faults = _addresses(*_item_entries(job, entries))
            instruments, problems = instruments | items, problems + faults
        except InputError as error:
            problems += error.problems
    return Bench(instruments=instruments, visa=data.get("visa")), problems


def _item_entries(job: Path, entries: Mapping[str, Any]) -> tuple[dict[str, Any], Place]:
    """The job's items that have an address. None takes the name of an instrument that the bench can reach."""
    data, _ = Reader().parse(job, "job", blanks=True)
    typed = data["items"] if isinstance(data.get("items"), list) else [data.get("item")]
    found = {}
    for number, item in enumerate(typed, 1):
        if isinstance(item, dict) and (item.get("resource") or item.get("driver")):
            name = str(item.get("name") or (f"item-{number}" if len(typed) > 1 else "item"))
            entry = entries[name] if isinstance(entries.get(name), dict) else {}
            apart = entry.get("resource") and item.get("resource")
            found[f"{name} of the job" if apart else name] = item if apart else entry | item
    return found, data.place


def _addresses(entries: Mapping[str, Any], root: Place) -> tuple[dict[str, InstrumentEntry], list[Problem]]:
    instruments, problems, origin = {}, [], Origin(Reader(), Path(root.file).parent, "")
    for name, entry in entries.items():
        place = root.find("instruments", name)
        keys = {key: entry[key] for key in ADDRESS_KEYS if isinstance(entry, dict) and entry.get(key)}
        try:
            usable = {name: validate(InstrumentEntry, placed(PlacedDict(keys), place), place, origin)}
            problems += (faults := list(bench_problems(Bench(instruments=usable))))
            instruments.update({} if faults else usable)
        except InputError as error:
            problems += error.problems
    return instruments, problems
