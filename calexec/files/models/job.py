"""Who and what: the job that a run belongs to. A run needs none of it; a certificate does."""

from collections.abc import Iterator, Mapping
from typing import ClassVar, Literal

from pydantic import Field

from calexec.files.errors import InputError, Problem
from calexec.files.models.bench import InstrumentEntry, StandardEntry, StandardKind
from calexec.files.models.party import Laboratory as Laboratory
from calexec.files.models.party import Party as Party
from calexec.files.parsing.model import Conflict, FileModel, Model
from calexec.files.parsing.place import Place
from calexec.files.parsing.types import Celsius, Date, Kelvin, Number, Text
from calexec.files.parsing.validation import validate


class Item(StandardEntry, InstrumentEntry):
    """What is calibrated. It also takes the keys of a bench's instrument or standard, and completes that entry."""

    name: Text | None = None
    """What procedures call it. Left out: `item`, or among several `item-1`, `item-2` and so on."""
    certificate: Text | None = None  # type: ignore[assignment]
    """The number of the certificate that will be issued for it."""
    asset: Text | None = None
    """The customer's own number for it."""
    driver: Text | None = None  # type: ignore[assignment]
    """For an instrument: a driver's name from `calexec list`, or `manual`."""
    kind: StandardKind | None = None  # type: ignore[assignment]
    """For a passive item: what it is."""
    description: Text | None = None
    """What it is."""
    manufacturer: Text | None = None
    """Who made it."""
    model: Text | None = None
    """Needed only if neither the bench nor the instrument gives it."""
    serial: Text | None = None
    """Needed only if neither the bench nor the instrument gives it."""
    condition: Text | None = None
    """Its condition on receipt."""
    received: Date | None = None
    """The date of receipt."""

    def conflicts(self) -> Iterator[Conflict]:
        if self.driver and self.kind:
            yield "An item has a `driver` or a `kind`, not both. Remove one.", "kind"


class Ambient(Model):
    """The conditions during the run."""

    temperature: Celsius | None = None
    """The air temperature, against which temperature coefficients are applied."""
    within: Kelvin | None = None
    """How far the real temperature may have been from `temperature`."""
    humidity: Number | None = None
    """The relative humidity, such as 45 %."""

    def conflicts(self) -> Iterator[Conflict]:
        for key, low, high, example in (
            ("temperature", -40, 70, "23 °C"),
            ("within", 0, 50, "0.5 K"),
            ("humidity", 0, 1, "45 %"),
        ):
            if (figure := getattr(self, key)) is not None and not low <= figure <= high:
                yield f"{key}: no laboratory has this figure. Write it like {example}.", key


class Job(FileModel):
    """A job file."""

    may_have_blanks: ClassVar[bool] = True  # it is a form, and what it lacks makes the certificate a draft

    certificate: Text | None = None
    """The certificate's number."""
    replaces: Text | None = None
    """The number of the certificate that this one replaces."""
    reason: Text | None = None
    """Why it is replaced."""
    issued: Date | None = None
    """The date of issue."""
    customer: Party = Field(default_factory=Party)
    """The customer."""
    order: Text | None = None
    """The customer's order number."""
    item: Item = Field(default_factory=Item)
    """The item."""
    items: tuple[Item, ...] = ()
    """Several items, measured together. Each gets its own certificate."""
    remarks: Text | None = None
    """Printed on the certificate."""
    due: Date | None = None
    """When the next calibration is due, if the customer asks for that."""
    state: Literal["as-found", "as-left"] | None = None
    """Before or after adjustment."""
    operator: Text | None = None
    """Who measured."""
    authorised_by: Text | None = None
    """Who signs."""
    ambient: Ambient = Field(default_factory=Ambient)
    """The ambient conditions."""

    @property
    def all_items(self) -> tuple[Item, ...]:
        """One or more, each with its name and the number of its certificate."""
        if len(self.items) > 1:
            return tuple(x.model_copy(update={"name": x.name or f"item-{n}"}) for n, x in enumerate(self.items, 1))
        only = self.items[0] if self.items else self.item
        return (
            only.model_copy(update={"name": only.name or "item", "certificate": self.certificate or only.certificate}),
        )

    def conflicts(self) -> Iterator[Conflict]:
        if self.items and self.item.model_fields_set:
            yield "Give `item` or `items`, not both.", "items"
        if len(self.items) > 1 and self.certificate:
            yield "Each of several items gets its own certificate. Give each its `certificate`.", "certificate"
        elif self.certificate and (self.items or [self.item])[0].certificate not in (None, self.certificate):
            yield "The item has another `certificate` number. Keep one of the two.", "certificate"
        if len(self.items) > 1 and self.replaces:
            yield "`replaces` names one item's certificate. Give it to `issue` with --job and --item.", "replaces"
        for key in ("name", "certificate"):
            seen = [getattr(item, key) for item in self.all_items]
            for place, value in enumerate(seen):
                if value and value in seen[:place]:
                    yield f"Two items have the {key} '{value}'. Give each its own.", "items", place, key


FLAGS = {
    "operator": ("operator",),
    "certificate": ("certificate",),
    "issued": ("issued",),
    "customer": ("customer", "name"),
    "temperature": ("ambient", "temperature"),
    "humidity": ("ambient", "humidity"),
}


def _unnumbered(job: Job) -> Job:
    """Without what holds for one certificate only: its number, its dates, and the one that it replaces."""
    item, *items = (x.model_copy(update={"certificate": None}) if x.certificate else x for x in (job.item, *job.items))
    gone = dict.fromkeys(("certificate", "issued", "due", "replaces", "reason"))
    return job.model_copy(update={**gone, "item": item, "items": tuple(items)})


def amended(job: Job, flags: Mapping[str, str]) -> Job:
    """The job with what the command line says in place of what its file says."""
    problems = []
    job = _unnumbered(job) if "unnumbered" in flags else job
    for flag, text in ((flag, text) for flag, text in flags.items() if flag != "unnumbered"):
        *groups, key = FLAGS[flag]
        if flag == "certificate" and len(job.items) > 1:
            problems.append(
                Problem("--certificate", None, "Each of several items needs its own. Give them in the job.")
            )
        owner: Model = getattr(job, groups[0]) if groups else job
        try:
            value = getattr(validate(type(owner), {key: text}, Place(f"--{flag}")), key)
        except InputError as error:
            problems += [Problem(f"--{flag}", None, problem.message) for problem in error.problems]
            continue
        changed = owner.model_copy(update={key: value})
        job = job.model_copy(update={groups[0]: changed} if groups else {key: value})
    if problems:
        raise InputError(*problems)
    return job
