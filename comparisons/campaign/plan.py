"""From a campaign to its cases and their keys."""

from functools import cached_property
from typing import Any

from analyses.cost import estimated_seconds
from comparisons.databank import keys
from comparisons.databank.rows import GIVEN, NO_P_DELTA, Case, frame_for
from comparisons.databank.store import Document
from comparisons.databank.stored_frame import StoredFrame
from comparisons.inputs.campaign import Campaign, suite_sa_g
from comparisons.inputs.given_results import GivenRun
from records import G, factor_to_pga, factor_to_sa

_GIVEN_SECONDS = 1e-3  # only its estimates are worked out


class Plan:
    """Cases need their frame's period and their record's measures, so those are learnt first."""

    def __init__(self, campaign: Campaign) -> None:
        self.campaign = campaign
        self.records = list(campaign.records)
        self.frames: dict[int, StoredFrame] = {}
        self.pushover = campaign.pushover if campaign.nonlinear else None
        self._models: dict[tuple[int, bool, str], str] = {}
        self._summaries: dict[int, str] = {}
        self._measures: dict[int, str] = {}
        self._times: dict[tuple[Any, ...], float] = {}
        self.measures_keys = [keys.measures_key(record) for record in self.records]
        self.properties_keys = [
            keys.properties_key(self._model(frame, "", campaign.engine_of(frame)), self.pushover)
            for frame in range(len(campaign.frames))
        ]

    def learn_frame(self, frame: int, properties: Document) -> None:
        self.frames[frame] = StoredFrame.from_properties(
            self.campaign.frames[frame], properties.data
        )
        self._summaries[frame] = properties.digest

    def learn_record(self, record: int, measures: Document) -> None:
        self.records[record] = self.records[record].with_measures(measures.data)
        self._measures[record] = measures.digest

    def grid(self) -> list[Case]:
        if self.campaign.given:
            cases = [case for case, _ in self.given()]
            return cases + (self._own_histories(cases) if self.campaign.own_history else [])
        kind, levels = self.campaign.intensity
        return [
            self.case(frame, record, self._scale(frame, record, kind, level), analysis, "grid")
            for frame, record in self.campaign.meetings()
            for level in levels
            for analysis in self.campaign.analyses
        ]

    def given(self) -> list[tuple[Case, GivenRun]]:
        """The runs of the campaign's table. Each key holds its peaks, so an edit is stored anew."""
        campaign, found = self.campaign, []
        frames = {frame.name: number for number, frame in enumerate(campaign.frames)}
        records = {record.name: number for number, record in enumerate(campaign.records)}
        for run in campaign.given.runs if campaign.given else ():
            frame, record = frames[run.frame], records[run.record]
            shaking = campaign.records[record].digest, run.scale, None
            told = keys.text_digest(repr((run.analysis, tuple(run.response), run.yielded)))
            response = keys.response_key(self.properties_keys[frame], *shaking, f"{GIVEN} {told}")
            estimates = keys.estimates_key(response, run.analysis, *self._seen(frame, record))
            case = Case(frame, record, run.scale, run.analysis, GIVEN, "grid", response, estimates)
            found.append((case, run))
        return found

    def _own_histories(self, given: list[Case]) -> list[Case]:
        return [
            self.case(*case[:4], "own")._replace(estimates=None)
            for case in given
            if self.campaign.engine_of(case.frame) and not case.analysis.endswith(NO_P_DELTA)
        ]

    def _seen(self, frame: int, record: int) -> tuple[str, str]:
        return self._summaries.get(frame, ""), self._measures.get(record, "")

    def ida_step(self, frame: int, record: int, sa_g: float) -> Case:
        together = self._suite_sa_g
        scale = sa_g / together if together else self._scale(frame, record, "sa_g", sa_g)
        return self.case(frame, record, scale, "nonlinear", "ida")

    def audit_of(self, case: Case) -> Case:
        return self.case(case.frame, case.record, case.scale, case.analysis, "audit")

    def case(self, frame: int, record: int, scale: float, analysis: str, role: str) -> Case:
        engine = "opensees" if role == "audit" else self.campaign.engine_of(frame)
        collapse = self.campaign.collapse_drift if analysis.startswith("nonlinear") else None
        model, samples = self._model(frame, analysis, engine), self.campaign.records[record].digest
        stepping = f"refined {self.campaign.refine}" if self.campaign.refine > 1 else ""
        if role == "audit" and collapse is None:
            stepping = "integrated"
        response = keys.response_key(model, samples, scale, collapse, stepping)
        estimates = None
        if role != "audit":
            estimates = keys.estimates_key(response, analysis, *self._seen(frame, record))
        return Case(frame, record, scale, analysis, engine, role, response, estimates)

    def seconds(self, case: Case) -> float:
        """A rough time for the case's history."""
        if case.engine == GIVEN:
            return _GIVEN_SECONDS
        if case.role == "audit":
            return self.audit_seconds(case)
        return self._seconds(case.frame, case.record, case.analysis, case.engine)

    def audit_seconds(self, case: Case) -> float:
        """Likewise for repeating it in OpenSees, where an elastic run is stepped through too."""
        return self._seconds(case.frame, case.record, "nonlinear", "opensees")

    def _seconds(self, frame: int, record: int, analysis: str, engine: str) -> float:
        if (run := (frame, record, analysis, engine)) not in self._times:
            modes = self.frames[frame].modes if frame in self.frames else None
            building, shaking = self.campaign.frames[frame], self.records[record]
            self._times[run] = estimated_seconds(building, shaking, analysis, engine, modes)
        return self.campaign.refine * self._times[run]

    @cached_property
    def _suite_sa_g(self) -> float | None:
        period = self.campaign.ida and self.campaign.ida.suite_period_s
        # Rounded, since the keys of histories hang on the last digit of their scales.
        return float(f"{suite_sa_g(self.records, period):.10g}") if period else None

    def _scale(self, frame: int, record: int, kind: str, level: float) -> float:
        if kind == "pga_g":
            return factor_to_pga(self.records[record], level * G)
        # Only a dry run meets a frame with no period yet, and none of its cases can be stored.
        if kind == "sa_g" and frame in self.frames:
            period = float(self.frames[frame].modes.periods[0])
            return float(factor_to_sa(self.records[record], level * G, period))
        if selections := self.campaign.selections:
            return level * selections[frame].factors[self.records[record].name]
        return level

    def _model(self, frame: int, analysis: str, engine: str) -> str:
        variant = frame, analysis.endswith(NO_P_DELTA), engine
        if variant not in self._models:
            analysed = frame_for(self.campaign.frames[frame], analysis)
            self._models[variant] = keys.model_key(analysed, engine)
        return self._models[variant]
