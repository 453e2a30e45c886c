"""How an instrument fails. Each message names the instrument, what happened and the cure."""


class InstrumentError(Exception):
    def __init__(self, instrument: str, message: str) -> None:
        super().__init__(f"{instrument}: {message}")
        self.instrument = instrument


class LinkError(InstrumentError):
    """No reply, or one that cannot be trusted. Reopening the link may cure it."""


class NoReply(LinkError):
    """The time ran out."""


class Garbled(LinkError):
    """A reply came, and could not be read."""


class MayStillArrive(LinkError):
    """A command was sent, and nothing says that it has arrived or is lost. Whatever was read back may yet change."""


class WrongInstrument(InstrumentError):
    """Something else answers at this address."""


class Unsupported(InstrumentError):
    """The instrument cannot do what was asked. Nothing was sent."""


class Overload(InstrumentError):
    """The signal is outside the meter's range."""


class NoSignal(Overload):
    """A counter or a thermocouple input has nothing to read. Its reply of zero is no reading."""


class UnderRange(Overload):
    """It is too small for that range, as it can be for a thermal converter."""


class StateLost(InstrumentError):
    """The instrument tripped, was power-cycled, or was changed by someone else."""
