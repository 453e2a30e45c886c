"""Why a point or a run ends early. Instruments' own faults are in `calexec_drivers.errors`."""

from calexec.phrase import Phrase


class Stop(Exception):
    """The run cannot go on. In the rehearsal, this refuses it."""


class NeedsPerson(Stop):
    """Somebody is needed, and the run is unattended."""


class Implausible(Stop):
    """A meter reads far from what it should."""


class Unanswered(Stop):
    """The input ended, or nobody is there to decide."""


class OperatorStop(Stop):
    """The operator typed `stop`."""


class Command(Exception):
    """The operator typed `back`, `retry`, `skip` or `accept`. Whatever can obey it catches it."""

    def __init__(self, word: str, why: str | None = None, after_trouble: bool = False) -> None:
        super().__init__(word)
        self.word, self.why, self.after_trouble = word, why, after_trouble


class RangeTooLow(Exception):
    """The operator accepted an overload of this meter, which is no item. The point begins again, one range up."""

    def __init__(self, meter: str) -> None:
        self.meter = meter


class Refused(Stop):
    """The run must not begin."""


class CannotCompute(Refused):
    """A stored run cannot be computed on this installation, say for a plug-in that is missing."""


class LeftOn(Stop):
    """A source of the bench answers, and will not go to standby."""


class PointFailed(Exception):
    """This point has no number that can be stated. The others may run."""


class ItemFailed(PointFailed):
    """The item's own behaviour leaves no number, so the point fails. Any other such point has no verdict."""


class NotCovered(PointFailed):
    """Nothing says what a standard's error is here."""


class ModelError(ValueError):
    """A model cannot be evaluated with what the files state. Any other ValueError in a model is a fault of ours."""


def skipped(why: str | None) -> Phrase:
    return Phrase("Skipped by the operator: {}", why) if why else Phrase("Skipped by the operator.")
