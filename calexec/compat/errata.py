"""Why a stored result of an earlier release differs from today's."""

from calexec.compat import errata_1, errata_2
from calexec.compat.change import Change
from calexec.phrase import Phrase

ERRATA = {"0.1": errata_1.ERRATA, "0.2": errata_2.ERRATA}


def reasons(release: str, change: Change) -> list[Phrase]:
    """From the errata of the release that stored the result, and of all later ones.

    A later erratum compares with its own release's figures. So it says nothing of a part that an earlier one names.
    """
    found: list[Phrase] = []
    for each in list(ERRATA)[list(ERRATA).index(release) :]:
        named = {argument for reason in found for argument in reason.arguments}
        for erratum in sorted(ERRATA[each], key=lambda erratum: erratum.last_resort):
            if erratum.last_resort and found:
                continue
            every = ((given,) if isinstance(given, str) else given for given in erratum.applies(change))
            found += (erratum.reason.about(*arguments) for arguments in every if named.isdisjoint(arguments))
    return list(dict.fromkeys(found))
