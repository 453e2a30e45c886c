"""Who and what: the laboratory, and the job that a run belongs to. A run needs none of it; a certificate does."""

from typing import Literal

from pydantic import Field

from calexec.files.model import FileModel, Model
from calexec.files.types import Celsius, Date, Kelvin, Number, Text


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
