"""Remake the model behind `storydrift estimate`'s bands, and print the figures of the manual.

    python -m benchmarks.bands [RECORDS...] [--fresh RECORDS...]

Run it after changing a method or the structural model. RECORDS are folders or zips of PEER files,
named like RSN15_KERN_TAF021.AT2, under which new frames are checked. Those after `--fresh` are
files of any format, of yet other earthquakes, for yet other frames. None of them enters the fit.
The runs are kept beside the standard benchmark's. `--smallest` writes nothing.
"""

import math
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.size import ARGUMENTS, SMALLEST
from comparisons.formulas.bands import coverage, headlines, making, pairs, sketches
from comparisons.formulas.bands.cases import case_table
from comparisons.formulas.bands.fingerprints import FINGERPRINTS, fingerprints
from comparisons.formulas.bands.sets import (
    SECOND,
    RunSet,
    calibration_sets,
    check_sets,
    fresh_set,
    small_set,
)
from comparisons.formulas.bands.training import fitted_network
from comparisons.formulas.benchmark.cache import part_folder
from comparisons.formulas.benchmark.definition import STANDARD
from comparisons.one_frame.bands.model import Models, published_models, write_models
from comparisons.one_frame.bands.network import Network
from comparisons.one_frame.bands.ranges import RANGES
from comparisons.one_frame.bands.sketches import network_name, published_population
from comparisons.one_frame.bands.whole import published_spreads
from records import Record, read_records
from records.processing import butterworth

PEER_NAME = re.compile(r"RSN\d+_([A-Z][A-Z0-9-]*?)(?:[.-]\w\d?)?_")
# PEER's names for the training part's earthquakes. Other shocks of those names are left out too.
SEEN = ("FRIULI", "IMPVALL", "NAHANNI", "LOMAP", "ERZINCAN", "LANDERS", "KOBE", "CHICHI", "DUZCE")


def other_records(paths: Sequence[str]) -> list[Record]:
    found = []
    for path in map(Path, paths):
        for file in sorted(path.glob("RSN*.AT2")) if path.is_dir() else [path]:
            for record in read_records(file):
                name = PEER_NAME.match(record.name)
                if name and not name[1].startswith(SEEN) and not record.vertical:
                    found.append(replace(record, earthquake=name[1]))
    return found


def fresh_records(paths: Sequence[str]) -> list[Record]:
    """Some are as the instrument wrote them, so all lose their periods over 10 s."""
    with warnings.catch_warnings(action="ignore"):
        found = [record for path in paths for record in read_records(path) if not record.vertical]
    return [butterworth(record, highpass=0.1) for record in found]


def cases_of(sets: list[RunSet], folder: Path) -> pd.DataFrame:
    tables = [case_table(each, each.results(folder)) for each in sets]
    return pd.concat(tables, ignore_index=True)


def remake(cases: pd.DataFrame) -> None:
    kept = making.like_the_rest(cases)
    print("Calibration")
    print_sizes(cases, kept)
    write_models(making.fitted_models(kept))
    making.range_table(kept).to_csv(RANGES, index=False, float_format="%.4g", lineterminator="\n")
    write_network("record", *fitted_network(*headlines.climbed(headlines.under_records(kept))))
    runs = headlines.under_spectra(kept)
    ordered = headlines.raised_spectra(runs)
    write_network("spectrum", *fitted_network(*headlines.climbed(runs), ordered=ordered))


def write_network(name: str, network: Network, unseen: pd.DataFrame) -> None:
    network.write(name)
    print(f"\n{name}: fitted to {network.runs:,} runs, and widened by {network.widening:.3f}.")
    print_summary(coverage.by_group(unseen.assign(set="held out").reset_index(drop=True)))


def of_standard_2(cases: pd.DataFrame) -> pd.DataFrame:
    return cases[cases["set"].str.contains(SECOND)]


def remake_without_model(cases: pd.DataFrame) -> None:
    runs = sketches.sketched(cases)
    population = sketches.fitted_population(runs[runs["set"].str.startswith("training")])
    sketches.write_population(population)
    for kind, own in runs.groupby("shaking"):
        write_network(network_name(str(kind)), *sketches.fitted_sketch_network(own, population))


def remake_wider(cases: pd.DataFrame) -> None:
    pairs.write_spreads(pairs.fitted_spreads(*pairs.paired(cases)))


def check_without_model(cases: pd.DataFrame) -> None:
    runs = sketches.sketched(cases)
    for unknown in sketches.UNKNOWNS:
        kept = sketches.with_sketch_bands(runs, unknown, published_population())
        print(
            f"\nNo model, and unknown: {', '.join(unknown) or 'nothing'}. {len(kept):,} of "
            f"{len(runs):,} runs are in range. The median of high/low, where both are finite:",
            kept[kept["width"] < math.inf].groupby("shaking")["width"].median().round(2).to_dict(),
        )
        print_summary(coverage.by_group(kept))


def check_wider(cases: pd.DataFrame) -> None:
    found = pairs.with_wider_bands(*pairs.paired(cases), published_spreads())
    print("\nWhole buildings, from their bare frames. The frame's own band holds:")
    print(found.groupby("set")["own_held"].mean().round(3).to_dict())
    print_summary(coverage.by_group(found))


def print_summary(groups: pd.DataFrame) -> None:
    for name, own in groups.groupby("set", sort=False):
        held, whole = own["held"][name], own.loc[name, "all"]
        print(
            f"{name}: of {whole.runs:,.0f} runs the band holds {whole.held:.1%}, and 85 to 95 % in "
            f"{held.between(0.85, 0.95).sum()} of {len(held)} groups: from {held.min():.1%} "
            f"({held.idxmin()}) to {held.max():.1%} ({held.idxmax()}). "
            f"It expects {whole.expected:.0f} collapses of {whole.collapses:.0f}. By luck alone, "
            f"{own['miss by luck'].sum():.1f} groups would miss, and the collapses would be off by "
            f"a standard error of {whole['error of collapses']:.0f}."
        )


def check(cases: pd.DataFrame, models: Models) -> None:
    kept = coverage.with_headlines(cases[coverage.within_range(cases)])
    print("\nChecks")
    print_sizes(cases, kept)
    groups = coverage.by_group(kept)
    print(groups.round(3).to_string())
    print_summary(groups)
    methods = coverage.by_method(kept, models)
    print(f"\n{methods.round(3).to_string()}")
    held = methods["held"]
    print(
        f"{held.between(0.85, 0.95).sum()} of {len(held)} models hold 85 to 95 %: "
        f"from {held.min():.1%} {held.idxmin()} to {held.max():.1%} {held.idxmax()}."
    )


def print_sizes(cases: pd.DataFrame, kept: pd.DataFrame) -> None:
    for name, runs in cases[cases["analysis"] == "nonlinear"].groupby("set", sort=False):
        own = runs[runs.index.isin(kept.index)]
        lost = (runs["max_drift"].drop(own.index) == math.inf).sum()
        print(
            f"{name}: {len(runs):,} nonlinear runs, of which {len(runs) - len(own):,} are out of "
            f"range, with {lost} collapses, and {own['max_drift'].isna().sum():,} have no result; "
            + ", ".join(f"{own[key].nunique()} {key}s" for key in ("frame", "record", "earthquake"))
        )


def main() -> None:
    if SMALLEST:
        with TemporaryDirectory() as folder:
            cases = cases_of([small_set()], Path(folder))
        rows = dict(making.answered(cases))["storydrift_spectral_drift", "max_drift", "record"]
        print(f"A model is fitted to {making.fitted_model(rows, 'max_drift').runs} runs.")
        return check(cases, published_models())
    at = [*ARGUMENTS, "--fresh"].index("--fresh")
    other, fresh = other_records(ARGUMENTS[:at]), fresh_records(ARGUMENTS[at + 1 :])
    folder = part_folder(STANDARD, "training").with_name("bands")
    cases = cases_of(calibration_sets(), folder)
    remake(cases)
    remake_without_model(of_standard_2(cases))
    remake_wider(of_standard_2(cases))
    fingerprints(cases_of([small_set()], folder)).round(4).to_csv(FINGERPRINTS, lineterminator="\n")
    cases = cases_of(check_sets(other) + ([fresh_set(fresh)] if fresh else []), folder)
    check(cases, published_models())
    check_without_model(of_standard_2(cases))
    check_wider(of_standard_2(cases))


if __name__ == "__main__":
    main()
