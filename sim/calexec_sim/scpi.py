"""SCPI's grammar: short and long forms, optional nodes, the path after a semicolon, and the error queue."""

import re
from collections.abc import Collection

from calexec_sim.instrument import COMMAND_ERROR, DEVICE_ERROR, EXECUTION_ERROR, Ieee4882, P, Rejected, Reply

UNDEFINED, BAD_DATA, CONFLICT, OUT_OF_RANGE, ILLEGAL_VALUE = -113, -104, -221, -222, -224
ERRORS = {
    0: "No error",
    BAD_DATA: "Data type error",
    UNDEFINED: "Undefined header",
    -201: "Invalid while in local",
    -203: "Command protected",
    -211: "Trigger ignored",
    -213: "Init ignored",
    -214: "Trigger deadlock",
    CONFLICT: "Settings conflict",
    OUT_OF_RANGE: "Data out of range",
    ILLEGAL_VALUE: "Illegal parameter value",
    -230: "Data stale",
    -410: "Query INTERRUPTED",
    514: "Command allowed only with RS-232",
    550: "Command not allowed in local",
}
_VOCABULARY = """
    ABORt ACQuire APERture AUTO AVERage AZERo BANDwidth BEEPer BWIDth CALCulate CONFigure CONTinuous COUNt COUPling
    DEFault DELay DETector DIGital DIGits DISPlay ELEMents ENABle ERRor FETCh FILTer FORMat FRESistance FRONt FRSWitch
    FUNCtion IMMediate IMPedance INITiate INPut LFRequency LOCal MAXimum MEASure MINimum MOVing NORMal NPLCycles
    OCOMpensated OFFSet PRESet QUEue RANGe READing REFerence REMote REPeat RESistance RESolution ROUTe RWLock SAMPle
    SENSe SIGNal SOURce STATe STATus SYSTem TCONtrol TERMinals TRIGger UPPer VALue VERSion VOLTage EXTernal
    CATalog CLEar CURRent FRESh LICense POINts SEQuence
"""
_SHORT = {word.upper(): word.rstrip("abcdefghijklmnopqrstuvwxyz") for word in _VOCABULARY.split()} | {"NPLC": "NPLC"}
_OPTIONAL = {"SENS", "DC", "STAT", "UPP", "IMM", "NEXT", "SEQ"}


def short(text: str) -> str:
    """One spelling for a header or a keyword: SENSE:VOLTAGE:DC:RANGE:UPPER is VOLT:RANG."""
    nodes = [_SHORT.get(node, node) for node in text.upper().strip(":\"'").split(":")]
    return ":".join(node for index, node in enumerate(nodes) if node not in _OPTIONAL or (not index and node != "SENS"))


def boolean(text: str) -> str:
    if text not in ("ON", "OFF", "1", "0"):
        raise Rejected(ILLEGAL_VALUE)
    return "1" if text in ("ON", "1") else "0"


def keyword(text: str, allowed: Collection[str]) -> str:
    if short(text) not in allowed:
        raise Rejected(ILLEGAL_VALUE)
    return short(text)


class Scpi(Ieee4882[P]):
    """A model gives `obey`, which gets each header in its short form."""

    INTERRUPTED = -410
    error_format = '{:+d},"{}"'

    def obey(self, header: str, query: bool, arguments: list[str]) -> str | None:
        raise NotImplementedError

    def receive(self, message: str) -> Reply | None:
        self._path = ""
        return super().receive(message)

    def reject(self, code: int) -> None:
        code = code or UNDEFINED
        self.note(DEVICE_ERROR if code > 0 else COMMAND_ERROR if code > -200 else EXECUTION_ERROR, code)

    def execute(self, header: str, arguments: list[str]) -> str | None:
        if (common := header.removeprefix(":")).startswith("*"):
            return "0" if common == "*OPT?" else self.common(common, arguments)
        whole = header if header.startswith(":") else self._path + header
        self._path = re.sub("[^:]*$", "", whole)
        if (name := short(whole.removesuffix("?"))) == "SYST:ERR" and header.endswith("?"):
            code = self.errors.pop(0) if self.errors else 0
            return self.error_format.format(code, ERRORS[code])
        return self.obey(name, header.endswith("?"), arguments)
