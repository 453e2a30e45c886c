"""A standard's certificate: inline in a bench, or in a YAML, CSV or DCC file of its own."""

from calexec.files.model import Model
from calexec.files.types import Allowance, Amps, Date, Hertz, Level, Number, Text


class CertificatePoint(Model):
    """One certified point. It gives `value`, or `ac_dc`, or a divider's `in_phase` and `quadrature`."""

    nominal: Level
    """The setting, indication or marked value; a plain number for a ratio."""
    value: Level | None = None
    """What it truly was."""
    ac_dc: Number | None = None
    """The AC-DC difference, (AC - DC) / DC for equal response."""
    in_phase: Number | None = None
    """A divider's in-phase correction Kw, as a fraction of its input."""
    quadrature: Number = 0.0
    """A divider's quadrature correction Kb, as a fraction of its input."""
    U: Allowance
    """The expanded uncertainty. With `ac_dc` or `in_phase` it is a fraction, as they are."""
    k: Number = 2.0
    """The coverage factor."""
    frequency: Hertz = 0.0
    """Left out for DC."""
    current: Amps | None = None
    """The current at which a shunt, resistor or transducer was calibrated."""
    range: Level | None = None
    """The meter's range, if the point holds on that range only."""

    @property
    def u(self) -> float:
        """The standard uncertainty of the figure that this point gives."""
        return self.U.at(self.nominal.value if self.value is not None else 1.0) / self.k


class Certificate(Model):
    """A calibration certificate."""

    number: Text
    """The certificate's number."""
    date: Date
    """The date of calibration."""
    due: Date | None = None
    """The last day on which the certificate may be relied on."""
    laboratory: Text | None = None
    """Who issued it, for the statement of traceability."""
    points: tuple[CertificatePoint, ...] = ()
    """The certified points."""
