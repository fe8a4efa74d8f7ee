"""The runs that calibrate the bands, and those that check them. They share no earthquake."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from analyses.outside import Building
from comparisons.campaign.run import run_campaign
from comparisons.databank.results import Results
from comparisons.formulas.bands.matching import matched_records
from comparisons.formulas.bands.motions import made_records, tilted_records
from comparisons.formulas.bands.population import frailer_frames, sized_frames, varied_buildings
from comparisons.formulas.benchmark import definition
from comparisons.formulas.benchmark.cache import built
from comparisons.inputs.campaign import Campaign
from comparisons.inputs.campaign_file import load_campaign
from records import DesignSpectrum, Record

CALIBRATION_SEED, CHECK_SEED, WIDE_SEED, FRESH_SEED, LOW_SEED = 1, 2, 3, 4, 5
CALIBRATION_FRAMES, CHECK_FRAMES, WIDE_FRAMES, LOW_FRAMES = 144, 108, 324, 120
MADE_RECORDS, MADE_AND_MATCHED, COPIES = 240, 42, 3
SCALES, FRESH_SCALES = (0.5, 1.1, 2.0, 3.2), (0.4, 0.9, 1.7, 2.8)
SECOND = "-2"  # in the name of each set that is made of standard-2's frames
PGV = 0.5  # m/s, to which records from elsewhere are brought before `SCALES`


@dataclass(frozen=True)
class RunSet:
    """Each frame under `each` of the records, drawn at random, at every scale."""

    name: str
    frames: Sequence[Building]
    records: Sequence[Record]
    each: int
    scales: Sequence[float] = SCALES
    # By record: the spectrum that it was matched to, which the methods get in its place.
    spectra: Mapping[str, DesignSpectrum] = field(default_factory=dict)
    twins: bool = False  # the frames of one family meet the same records
    kinds: Sequence[str] = ("elastic", "nonlinear")

    def results(self, folder: Path, jobs: int | None = None) -> Results:
        """The runs, of which only those that `folder` lacks are computed."""
        random, names = np.random.default_rng(0), [record.name for record in self.records]
        draw = {f.name: f.family if self.twins else f.name for f in self.frames}
        drawn = {
            key: random.permutation(names)[: self.each] for key in dict.fromkeys(draw.values())
        }
        pairs = [(frame, str(name)) for frame, key in draw.items() for name in drawn[key]]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # of very strong shaking, which is meant
            campaign = Campaign(
                self.frames,
                self.records,
                kinds=self.kinds,
                pairs=pairs,
                scales=self.scales,
                engine="fast",
                audit=0,
            )
            return run_campaign(campaign, folder / self.name, jobs=jobs, report=False, tables=False)


class SecondBenchmark(RunSet):
    """A part of standard-2, with the runs that the benchmark itself keeps."""

    def results(self, folder: Path, jobs: int | None = None) -> Results:
        return built(definition.STANDARD_2, self.name.removesuffix(SECOND))


def second_sets(part: str) -> list[RunSet]:
    """A part of standard-2, under its records and under design spectra.

    Its bare frames and its whole buildings meet the same records.
    """
    campaign = load_campaign(definition.STANDARD_2.file(part))
    frames, records = list(campaign.frames), campaign.records
    return [
        SecondBenchmark(f"{part}{SECOND}", frames, records, len(records) // 2),
        replace(_on_spectra(f"{part}{SECOND}-spectra", frames, records, 3), twins=True),
    ]


def calibration_sets() -> list[RunSet]:
    """Both benchmarks' training frames, and further ones, under the training records."""
    training = load_campaign(definition.STANDARD.file("training"))
    further = sized_frames(CALIBRATION_FRAMES, CALIBRATION_SEED)
    return [
        RunSet("training", training.frames, training.records, 24, training.scales),
        RunSet("further", further, training.records, 14),
        _on_spectra("spectra", [*training.frames, *further], training.records, 4),
        *second_sets("training"),
        *wide_sets(training.records),
    ]


def wide_sets(training: Sequence[Record]) -> list[RunSet]:
    """Many more frames, each under a few motions that are made from those records or from noise."""
    made = made_records(training, MADE_RECORDS, WIDE_SEED)
    sets = []
    for name, frames, each in (
        ("wide", frailer_frames(WIDE_FRAMES, WIDE_SEED), 10),
        (f"wide{SECOND}", varied_buildings(COPIES, WIDE_SEED), 8),
    ):
        spectra = _on_spectra(f"{name}-spectra", frames, made[:MADE_AND_MATCHED], 2)
        sets += [RunSet(name, frames, made, each), spectra]
    # An oscillator is nearly exact for one story and not for two, which takes many frames to learn.
    low = frailer_frames(LOW_FRAMES, LOW_SEED, stories=(1, 2, 1, 3))
    sets.append(RunSet("low", low, [*training, *made[: len(training)]], 10))
    tilted = tilted_records([*training, *made[:MADE_AND_MATCHED]], WIDE_SEED)
    sets.append(
        RunSet(
            "tilted",
            [*sets[0].frames[::5], *sets[0].frames[1::5], *sets[2].frames[::7], *low[::3]],
            tilted,
            7,
        )
    )
    return [replace(each, kinds=["nonlinear"]) for each in sets]


def check_sets(other_records: Sequence[Record] = ()) -> list[RunSet]:
    """The test parts, and new frames under records of earthquakes outside the training parts.

    Without `other_records`, the new frames meet the test part's.
    """
    test = load_campaign(definition.STANDARD.file("test"))
    new = sized_frames(CHECK_FRAMES, CHECK_SEED)
    records = [record.scaled(PGV / record.pgv) for record in other_records] or test.records
    return [
        RunSet("test", test.frames, test.records, len(test.records), test.scales),
        RunSet("new", new, records, 16),
        _on_spectra("new-spectra", [*test.frames, *new], test.records, 4),
        *second_sets("test"),
    ]


def fresh_set(records: Sequence[Record]) -> RunSet:
    """Frames, records and scales that no other set has."""
    scaled = [record.scaled(PGV / record.pgv) for record in records]
    return RunSet("fresh", sized_frames(CHECK_FRAMES, FRESH_SEED), scaled, 12, FRESH_SCALES)


def _on_spectra(
    name: str, frames: Sequence[Building], records: Sequence[Record], each: int
) -> RunSet:
    targets = matched_records(records)
    spectra = {record.name: target for record, target in targets.items()}
    return RunSet(name, frames, list(targets), each, spectra=spectra)


def small_set() -> RunSet:
    """A few runs of the training part, which take seconds."""
    training = load_campaign(definition.STANDARD.file("training"))
    return RunSet("small", training.frames[::5], training.records[::7], 4, training.scales)
