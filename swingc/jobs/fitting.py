"""Lowers choices on demand, and learns from each refusal which others cannot fit either."""

from collections.abc import Sequence
from dataclasses import replace

from swingc.errors import FitError, InputError
from swingc.jobs.choices import Choice, Choices
from swingc.targets.interface import Program, Settings


class Fitting:
    """A choice fits if it lowers in all of these placements. `max_blocks` is None for as many as the runtime takes."""

    def __init__(self, choices: Choices, placements: Sequence[bool]) -> None:
        self._choices, self._placements = choices, placements
        self.max_blocks: int | None = choices.model.max_blocks
        self.tried: list[Choice] = []
        self._refused: dict[tuple[str, bool], list[tuple[Settings, str]]] = {}
        self._lowered: dict[tuple[str, bool, Settings], list[Program]] = {}

    def lowered(self, choice: Choice) -> list[Program] | None:
        """Its programs, if they have been made."""
        return self._lowered.get((choice.algorithm, choice.power_of_two_chunks, choice.settings))

    def refusal(self, choice: Choice) -> str | None:
        """What is known without lowering it: more instances or channels than were refused need no less room."""
        wanted = choice.settings
        for settings, reason in self._refused.get((choice.algorithm, choice.power_of_two_chunks), ()):
            if settings.instances <= wanted.instances and settings.part_channels <= wanted.part_channels:
                return reason
        return None

    def may_fit(self, choice: Choice) -> bool:
        programs = self.lowered(choice)
        if self.max_blocks and (max(map(blocks_of, programs)) if programs else choice.blocks) > self.max_blocks:
            return False
        return programs is not None or self.refusal(choice) is None

    def fits(self, choice: Choice) -> bool:
        self.tried.append(choice)
        if self.may_fit(choice) and not self._lower(choice, choice.settings):
            # Most refusals are of the schedule itself, and its plainest form then rules out all the rest.
            request = self._choices.candidates.request
            plainest = replace(
                choice.settings, instances=request.instances or 1, part_channels=request.part_channels or 1
            )
            if plainest != choice.settings:
                self._lower(choice, plainest)
        return self.may_fit(choice)

    def _lower(self, choice: Choice, settings: Settings) -> bool:
        key, target = (choice.algorithm, choice.power_of_two_chunks), self._choices.candidates.target
        if (*key, settings) not in self._lowered:
            try:
                schedule = self._choices.schedule(*key)
                programs = [target.lower(schedule, replace(settings, in_place=each)) for each in self._placements]
            except (FitError, InputError) as refusal:
                self._refused.setdefault(key, []).append((settings, str(refusal)))
                return False
            self._lowered[*key, settings] = programs
        return True

    @property
    def first_refusal(self) -> str | None:
        return next((reason for refusals in self._refused.values() for _, reason in refusals), None)


def blocks_of(program: Program) -> int:
    blocks = program.facts().get("blocks")
    return blocks if isinstance(blocks, int) else 0
