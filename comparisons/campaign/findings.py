"""A campaign's results and statistics, of which a large one makes a start during its audit."""

from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from comparisons.campaign.plan import Plan
from comparisons.databank.reading import add_audit, read_results
from comparisons.databank.results import Results

if TYPE_CHECKING:
    from comparisons.verdicts.assessment import Assessment


class Findings:
    """Each is worked out when it is first asked for."""

    def __init__(self, plan: Plan, folder: Path, assessed: bool) -> None:
        self._plan, self._folder, self._assessed = plan, folder, assessed

    @cached_property
    def results(self) -> Results:
        frames = self._plan.frames
        return read_results(self._folder, [frames[number] for number in sorted(frames)])

    @cached_property
    def assessment(self) -> "Assessment | None":
        from comparisons.verdicts.assessment import assess

        return assess(self.results) if self._assessed else None

    def begin(self) -> None:
        """Once every case but the audit's is stored. No statistic depends on the audit."""
        with suppress(Exception):  # it will come again, when it cannot cost the audit
            if self.results and self.assessment:
                _ = self.assessment.summary

    def complete(self) -> None:
        """After the audit. Results that have not been read yet will come with it."""
        if "results" in vars(self):
            add_audit(self.results, self._folder)
