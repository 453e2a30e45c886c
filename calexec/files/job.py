"""Who and what: the laboratory, and the job that a run belongs to. A run needs none of it; a certificate does."""

from collections.abc import Mapping
from typing import Literal, TypeVar

from pydantic import Field, ValidationError, field_validator

from calexec.files.errors import InputError, Problem
from calexec.files.model import FileModel, Model
from calexec.files.types import Celsius, Date, Kelvin, Number, Text

M = TypeVar("M", bound=Model)


class Party(Model):
    """An organisation."""

    name: Text | None = None
    """Its name."""
    address: Text | None = None
    """Its postal address."""
    contact: Text | None = None
    """A person, telephone number or e-mail address."""


class Laboratory(Party):
    """The laboratory that issues the certificates."""

    country: Text | None = None
    """Two letters, as in ISO 3166."""
    accreditation: Text | None = None
    """Printed as it stands. Without it, no accreditation is claimed."""
    language: Literal["en", "de"] = "en"
    """The language of certificates."""
    logo: Text | None = None
    """A PNG, JPEG or SVG file."""
    template: Text | None = None
    """A typst file in place of the bundled certificate."""


class Item(Model):
    """What is calibrated."""

    description: Text | None = None
    """What it is."""
    manufacturer: Text | None = None
    """Who made it."""
    model: Text | None = None
    """Left out: as the bench or the instrument gives it."""
    serial: Text | None = None
    """Left out: as the bench or the instrument gives it."""
    condition: Text | None = None
    """Its condition on receipt."""
    received: Date | None = None
    """The date of receipt."""


class Ambient(Model):
    """The conditions during the run."""

    temperature: Celsius | None = None
    """The air temperature, against which temperature coefficients are applied."""
    within: Kelvin | None = None
    """How far the temperature may have been from that."""
    humidity: Number | None = None
    """The relative humidity, such as 45 %."""

    @field_validator("humidity")
    @classmethod
    def _is_share(cls, humidity: float | None) -> float | None:
        if humidity is not None and not 0 <= humidity <= 1:
            raise ValueError("a relative humidity lies between 0 % and 100 %. Write it like 45 %.")
        return humidity


class Job(FileModel):
    """A job file."""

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
    item: Item = Field(default_factory=Item)
    """The item."""
    state: Literal["as-found", "as-left"] | None = None
    """Before or after adjustment."""
    operator: Text | None = None
    """Who measured."""
    authorised_by: Text | None = None
    """Who signs."""
    ambient: Ambient = Field(default_factory=Ambient)
    """The ambient conditions."""


FLAGS = {
    "operator": ("operator",),
    "certificate": ("certificate",),
    "issued": ("issued",),
    "customer": ("customer", "name"),
    "temperature": ("ambient", "temperature"),
    "humidity": ("ambient", "humidity"),
}


def amended(job: Job, flags: Mapping[str, str]) -> Job:
    """The job with what the command line says in place of what its file says."""
    for flag, text in flags.items():
        *groups, key = FLAGS[flag]
        owner: Model = getattr(job, groups[0]) if groups else job
        try:
            value = getattr(type(owner).model_validate({key: text}), key)
        except ValidationError as error:
            cause = error.errors()[0]["msg"].removeprefix("Value error, ")
            raise InputError(Problem(f"--{flag}", None, cause)) from None
        changed = owner.model_copy(update={key: value})
        job = job.model_copy(update={groups[0]: changed} if groups else {key: value})
    return job


def reissued(job: Job, later: Job) -> Job:
    """What a later file says replaces what the run was given. A recorded condition is an observation, and stays."""
    for key in sorted(later.ambient.model_fields_set):
        if getattr(job.ambient, key) not in (None, getattr(later.ambient, key)):
            raise InputError(later.problem("the run recorded another value. Leave this out.", "ambient", key))
    return _merged(job, later)


def _merged(earlier: M, later: M) -> M:
    changes = {key: getattr(later, key) for key in later.model_fields_set}
    groups = {key: _merged(getattr(earlier, key), new) for key, new in changes.items() if isinstance(new, Model)}
    return earlier.model_copy(update=changes | groups)
