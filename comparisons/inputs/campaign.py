"""What a campaign asks for, whether it comes from a file or from Python."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from analyses import ENGINES
from analyses.history import MOST_REFINED
from analyses.outside import Building, OutsideBuilding
from comparisons.databank.rows import ANALYSES, NO_P_DELTA
from comparisons.errors import CampaignError
from comparisons.inputs.frame_files import MAX_FRAMES
from comparisons.inputs.given_results import GivenResults, read_results
from comparisons.inputs.ida import Ida
from comparisons.inputs.names import distinct_frames, distinct_records
from comparisons.inputs.sheets import Sheet, Table
from comparisons.inputs.target import Selection, Target
from comparisons.inputs.values import as_list, check_choice, check_whole, positive
from frames import Frame
from frames.files.left_out import LeftOut
from records import G, Record
from records.earthquakes import with_matched_earthquakes

AUTO = "auto"
MAX_CASES = 1_000_000
INTENSITIES = ("scales", "pga_g", "sa_g")
ASKED_OF_GENERATORS = ("stories", "rho", "period_s")  # which may be varied, and keep their columns
RESULT_NAMES = (
    *ASKED_OF_GENERATORS,
    *("case", "frame", "record", "scale", "analysis", "engine", "status", "message", "seconds"),
    *("roof_m", "ground_drift", "max_drift", "residual_drift", "base_shear_kn", "yielded", "ida"),
    *("family", "earthquake", "tp_s", "pulse", "ductility", "sa_g", "max_floor_acceleration_g"),
    *("case_id", "collapse_sa_g", "t_over_tp", "strength_ratio"),
)
PUSHOVER_KEYS = ("pattern", "fit", "target")


@dataclass(frozen=True, eq=False, repr=False)
class Campaign:
    """Frames × records × intensities × kinds of analysis. docs/campaigns.md explains each field.

    Give one of `scales`, `pga_g` and `sa_g`; with none, the records run as they are.
    `pairs` of (frame name, record name) stand in for every frame meeting every record.
    `kinds` left out means elastic and nonlinear, or with `ida` and no `target` only its steps.
    With a `target`, `records` are those to choose from, and `scales` are multiples of the target.
    `results` is a DataFrame or a file of exact responses, whose rows are then the campaign's runs.
    No history is computed, unless `own_history` adds storydrift's as one more method.
    """

    frames: Sequence[Building]
    records: Sequence[Record]
    _: KW_ONLY
    kinds: Sequence[str] | None = None
    scales: Sequence[float] = ()
    pga_g: Sequence[float] = ()
    sa_g: Sequence[float] = ()
    pairs: Sequence[tuple[str, str]] | None = None
    ida: Ida | None = None
    engine: str = "opensees"
    audit: float | str = AUTO
    seed: int = 0
    collapse_drift: float = 0.10
    time_limit_s: float | None = None
    pushover: Mapping[str, str] = field(default_factory=dict)
    name: str = ""
    refine: int = 1
    target: Target | None = None
    selections: Sequence[Selection] = ()  # set by `scaled_to_target`
    results: "Table | Sheet | GivenResults | None" = None
    own_history: bool = False
    left_out: Sequence[LeftOut] = ()  # the frames of a grid that could not be made

    def __post_init__(self) -> None:
        frames = _all_of(self.frames, (Frame, OutsideBuilding), "frame")
        records = _all_of(self.records, (Record,), "record")
        checked: dict[str, Any] = {
            "pairs": None if self.pairs is None else _pairs(self.pairs, frames, records),
            "frames": tuple(distinct_frames(frames)),
            "records": tuple(with_matched_earthquakes(distinct_records(records))),
            "kinds": self._kinds(),
            "collapse_drift": positive("collapse_drift", self.collapse_drift, 0.5),
            "audit": _audit(self.audit),
            "pushover": dict(self.pushover),
            **{name: _levels(name, getattr(self, name)) for name in INTENSITIES},
        }
        if self.results is not None:
            checked |= self._with_results(checked)
        if self.time_limit_s is not None:
            checked["time_limit_s"] = positive("time_limit_s", self.time_limit_s, 1e7)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        check_choice("engine", self.engine, ENGINES)
        check_whole("seed", self.seed, 2**63 - 1)
        check_whole("refine", self.refine, MOST_REFINED, least=1)
        self._check_together()
        self._check_buildings()
        self._check_size()
        _check_variables(self.frames, self.records)

    def __repr__(self) -> str:
        return f"<Campaign: {len(self.frames)} frames, {len(self.records)} records>"

    @property
    def analyses(self) -> tuple[str, ...]:
        return tuple(self.kinds or ())

    @property
    def nonlinear(self) -> bool:
        return bool(self.ida) or any(kind.startswith("nonlinear") for kind in self.analyses)

    @property
    def intensity(self) -> tuple[str, Sequence[float]]:
        """Which of `scales`, `pga_g` and `sa_g` is in force, and its values."""
        given = ((name, getattr(self, name)) for name in INTENSITIES if getattr(self, name))
        return next(given, ("scales", (1.0,)))

    @property
    def given(self) -> GivenResults | None:
        """`results`, once read and checked."""
        return self.results if isinstance(self.results, GivenResults) else None

    def engine_of(self, frame: int) -> str:
        """The engine of the building at this position. One from outside has its own, or none."""
        building = self.frames[frame]
        return self.engine if isinstance(building, Frame) else building.engine or ""

    def meetings(self) -> list[tuple[int, int]]:
        """The positions of each frame and record that meet."""
        frames = {frame.name: number for number, frame in enumerate(self.frames)}
        records = {record.name: number for number, record in enumerate(self.records)}
        if self.given:
            return sorted({(frames[run.frame], records[run.record]) for run in self.given.runs})
        if self.pairs is None:
            return [(frame, record) for frame in frames.values() for record in records.values()]
        return sorted((frames[frame], records[record]) for frame, record in self.pairs)

    def scaled_to_target(self) -> "Campaign":
        """This campaign with each frame's records chosen, and without the others."""
        if self.target is None or self.selections:
            return self
        self.target.check_limits(self.intensity[1])
        selections = self.target.select(self.frames, self.records)
        pairs = [(each.frame, record) for each in selections for record in each.factors]
        used = {record for _, record in pairs}
        records = [record for record in self.records if record.name in used]
        return replace(self, records=records, pairs=pairs, selections=selections)

    def settings(self) -> dict[str, Any]:
        apart = {"frames", "records", "pairs", "ida", "name", "target", "selections", *INTENSITIES}
        apart |= {"results", "own_history", "left_out"}
        plain = {f.name: getattr(self, f.name) for f in fields(self) if f.name not in apart}
        if self.given:
            return plain | {
                "results": Path(self.given.source).name,
                "own_history": self.own_history,
            }
        return plain | dict([self.intensity])

    def _with_results(self, checked: dict[str, Any]) -> dict[str, Any]:
        for name in (*INTENSITIES, "pairs", "ida", "target"):
            if checked.get(name, getattr(self, name)):
                raise CampaignError(f"the rows of the results are the runs: leave out {name}")
        frames, records, given = checked["frames"], checked["records"], self.results
        if given is not None and not isinstance(given, GivenResults):
            kinds = None if self.kinds is None else checked["kinds"]
            given = read_results(given, frames, records, kinds, checked["collapse_drift"])
        assert given is not None
        frames, records = given.chosen(frames, records)
        return {
            "results": given,
            "frames": tuple(frames),
            "records": tuple(with_matched_earthquakes(records)),
            "kinds": tuple(k for k in ANALYSES if any(run.analysis == k for run in given.runs)),
        }

    def _kinds(self) -> tuple[str, ...]:
        if self.kinds is None:
            return () if self.ida and not self.target else ANALYSES[:2]
        kinds = as_list(self.kinds)
        for kind in kinds:
            check_choice("kinds", kind, ANALYSES)
        if not kinds and not self.ida:
            raise CampaignError('kinds is empty: give "elastic", "nonlinear" or both')
        return tuple(dict.fromkeys(kinds))

    def _check_together(self) -> None:
        given = [name for name in INTENSITIES if getattr(self, name)]
        if len(given) > 1:
            raise CampaignError(f"{' and '.join(given)} each set the intensity: keep one of them")
        if self.target and (self.pga_g or self.sa_g):
            raise CampaignError(f"a target sets the intensity: remove {given[0]}, or use scales")
        if self.target and self.pairs and not self.selections:
            raise CampaignError("a target chooses each frame's records: leave out pairs")
        if given and not self.kinds:
            raise CampaignError(
                f"an IDA chooses its own intensities: remove {given[0]}, or name the `kinds` of "
                "analysis to run at it as well"
            )
        if self.ida and self.ida.drift_limit > self.collapse_drift:
            raise CampaignError(
                f"the IDA's drift_limit ({self.ida.drift_limit:g}) lies past the collapse_drift "
                f"({self.collapse_drift:g}) at which a run stops: lower one or raise the other"
            )
        for key, value in self.pushover.items():
            check_choice("a pushover setting", key, PUSHOVER_KEYS)
            if not isinstance(value, str):
                raise CampaignError(f"the pushover's {key} must be text in quotes, not {value!r}")

    def _check_buildings(self) -> None:
        if not isinstance(self.own_history, bool):
            raise CampaignError(f"own_history must be true or false, not {self.own_history!r}")
        shaken = [bool(self.engine_of(number)) for number in range(len(self.frames))]
        if self.own_history and not (self.given and any(shaken)):
            raise CampaignError("own_history needs results, and a frame whose history can be run")
        if not self.given and not all(shaken):
            raise CampaignError(
                f"{self.frames[shaken.index(False)].name} is given by tables, and has no model to "
                'shake. Give its responses, as in [results] file = "peaks.csv"'
            )
        for building in self.frames:
            if isinstance(building, Frame):
                continue
            building.check_shakeable()
            if kinds := [kind for kind in self.analyses if kind.endswith(NO_P_DELTA)]:
                raise CampaignError(
                    f"storydrift never alters the model of {building.name}, so it cannot switch "
                    f'off its P-delta: remove "{kinds[0]}" from kinds'
                )

    def _check_size(self) -> None:
        if len(self.frames) > MAX_FRAMES:
            raise CampaignError(f"more than {MAX_FRAMES:,} frames. Split the campaign")
        pairs = len(self.pairs) if self.pairs else len(self.frames) * len(self.records)
        pairs = len(self.given.runs) if self.given else pairs
        each = len(self.intensity[1]) * len(self.analyses)
        cases = pairs * (each + (self.ida.most_steps if self.ida else 0))
        if cases > MAX_CASES:
            raise CampaignError(
                f"this campaign asks for up to {cases:,} analyses, and the limit is "
                f"{MAX_CASES:,}. Split it, or use fewer frames, records or intensities"
            )


def suite_sa_g(records: Iterable[Record], period: float) -> float:
    """The geometric mean of the records' 5 %-damped Sa at `period` (s)."""
    return math.exp(np.mean([math.log(record.psa(period) / G) for record in records]))


def _check_variables(frames: Sequence[Building], records: Sequence[Record]) -> None:
    """Each becomes a column of the responses."""
    of_frames = {name for frame in frames for name, _ in frame.variables}
    of_records = {name for record in records for name in record.tags}
    if both := of_frames & of_records:
        raise CampaignError(f"{min(both)} names a variable of frames and of records: rename one")
    if taken := (of_frames - set(ASKED_OF_GENERATORS) | of_records) & set(RESULT_NAMES):
        raise CampaignError(f"the results already have a {min(taken)}: give the tag another name")


def _audit(value: object) -> float | str:
    if value == AUTO:
        return AUTO
    if isinstance(value, str):
        raise CampaignError(f'audit must be "{AUTO}" or a share from 0 to 1, not {value!r}')
    return 0.0 if value == 0 else positive("audit", value, 1)


def _levels(name: str, values: object) -> tuple[float, ...]:
    most = 1e4 if name == "scales" else 100
    return tuple(dict.fromkeys(positive(name, value, most) for value in as_list(values)))


def _all_of(items: Any, kinds: tuple[type, ...], noun: str) -> list[Any]:
    listed = [items] if isinstance(items, (*kinds, str)) else list(items)
    if not listed:
        raise CampaignError(f"a campaign needs at least one {noun}")
    for item in listed:
        if not isinstance(item, kinds):
            raise CampaignError(f"{noun}s must be {kinds[0].__name__} objects, not {item!r:.80}")
    return listed


def _pairs(
    pairs: Sequence[tuple[str, str]], frames: list[Building], records: list[Record]
) -> tuple[tuple[str, str], ...]:
    listed = tuple(dict.fromkeys((frame, record) for frame, record in pairs))
    if not listed:
        raise CampaignError("pairs is empty: leave it out for every frame to meet every record")
    names = [frame.name for frame in frames], [record.name for record in records]
    for side, noun in enumerate(("frame", "record")):
        if len(set(names[side])) < len(names[side]):
            raise CampaignError(f"pairs go by name, so each {noun} needs a name of its own")
        if unknown := {pair[side] for pair in listed} - set(names[side]):
            raise CampaignError(f"pairs: the campaign has no {noun} named {unknown.pop()!r:.80}")
    return listed
