"""auto's policy: the cheapest schedule that can be used."""

from contextlib import suppress

from swingc.algorithms.table import IN_THE_PAPER
from swingc.errors import InputError
from swingc.ir.schedule import check_size
from swingc.jobs.candidates import Candidates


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


def _verifiable(candidates: Candidates, name: str) -> bool:
    with suppress(InputError):
        check_size(candidates.schedule(name))
        return True
    return False
