"""auto's policy under the paper's model: the cheapest schedule that can be used."""

from contextlib import suppress
from itertools import islice

from swingc.algorithms.table import IN_THE_PAPER
from swingc.errors import FitError, InputError
from swingc.ir.schedule import check_size
from swingc.jobs.candidates import Candidates
from swingc.words import size_text

_ELEMENT_BYTES = (4, 2, 1)  # a float32 call should select the file, or failing that one of narrower elements
_MOST_THAT_DO_NOT_DIVIDE = 64
WORTH_TELLING = 1.05  # a choice that was passed over is named if it is this many times faster


def cheapest(candidates: Candidates, size: int, must_fit: bool = False, must_verify: bool = False) -> str:
    """A schedule from outside the paper must fit the runtime wherever swing-bw does."""
    for name in candidates.chooser.ranked(size):
        if must_fit and candidates.any_could_fit:
            usable = candidates.fits(name)
        else:
            usable = name in IN_THE_PAPER or not candidates.fits("swing-bw") or candidates.fits(name)
        if usable and (not must_verify or _verifiable(candidates, name)):
            return name
    return "swing-bw"  # whose refusal then says why nothing can be used


def cheapest_file(candidates: Candidates, size: int) -> tuple[Candidates, str]:
    """The cheapest schedule that fits and that the call can select, with the candidates that cut it so."""
    cuts = [candidates]
    if candidates.request.power_of_two_chunks is None and not candidates.task.collective.sliced:
        with suppress(InputError):
            cuts.append(candidates.changed(power_of_two_chunks=True))
    for element in _ELEMENT_BYTES:
        for name in islice(candidates.chooser.ranked(size), _MOST_THAT_DO_NOT_DIVIDE):
            for cut in cuts:
                if _verifiable(cut, name) and size % (element * _chunks(cut, name)) == 0 and cut.fits(name):
                    return cut, name
    return candidates, cheapest(candidates, size, must_fit=True, must_verify=True)


def passed_over(candidates: Candidates, size: int, taken: str) -> list[str]:
    """What the cheapest schedule of all lacked, and what it costs to go without it."""
    best = next(candidates.chooser.ranked(size))
    if best == taken:
        return []
    least, time = (candidates.chooser.time_us(name, size) for name in (best, taken))
    if time < WORTH_TELLING * least:
        return []
    try:
        check_size(candidates.schedule(best))
        candidates.program(best, candidates.settings)
        reason = f"Its {_chunks(candidates, best):,} chunks do not divide a call of {size_text(size)}."
    except (FitError, InputError) as refusal:
        reason = str(refusal)
    return [f"auto passed over {best}. {reason} It took {taken}, which is {time / least:.2f} times as slow"]


def _chunks(candidates: Candidates, name: str) -> int:
    return candidates.schedule(name).chunks * candidates.settings.instances


def _verifiable(candidates: Candidates, name: str) -> bool:
    with suppress(InputError):
        check_size(candidates.schedule(name))
        return True
    return False
