"""The figures of the campaign itself, as against those of the methods' errors."""

from functools import partial

import numpy as np

from comparisons.databank.results import Results
from comparisons.figures import overview
from comparisons.figures.axes import spread
from comparisons.report.drift_profiles import Profiles
from comparisons.report.figure_files import FigureFiles, PageFigure
from comparisons.statistics.ranking import BROAD

PROFILE_FRAMES, PROFILE_METHODS = 4, 3
ELEVATIONS = 12
PUSHOVERS = 300
SPECTRA = 56


def sampled(shown: int, total: int, noun: str) -> str:
    return f" Shown are {shown:,} of the {total:,} {noun}." if shown < total else ""


def profile_figure(analysis: str, profiles: Profiles, files: FigureFiles) -> PageFigure | None:
    """A few frames from the picker, each at one intensity."""
    records = profiles.runs.groupby("frame", observed=True)["record"].nunique()
    standing = {key: profiles.finished[rows].sum() for key, rows in profiles.views.items()}
    # The highest at which most records leave the frame standing; failing that, the lowest.
    levels = {frame: level for (frame, level), n in reversed(standing.items()) if n}
    levels |= {frame: level for (frame, level), n in standing.items() if 2 * n > records[frame]}
    curves = [c for c in profiles.curves if c.shape == "profile" and not c.method.uses_exact_roof]
    bands = {}
    for frame, level in spread(list(reversed(levels.items())), PROFILE_FRAMES):
        rows = profiles.views[frame, level]
        band = profiles.band(rows)
        assert band is not None
        medians = {
            curve.method: np.median(curve.drifts[covered, : band.shape[1]], axis=0)
            for curve in curves[:PROFILE_METHODS]
            if len(covered := profiles.covered(curve, rows)) >= BROAD * standing[frame, level]
        }
        several = bool(profiles.levels.max() > 1)
        bands[frame] = profiles.intensity(rows, level) * several, band, medians
    if not bands:
        return None
    any_method = any(medians for *_, medians in bands.values())
    methods = (
        ", with the medians of the methods whose profiles are best. Each is drawn at its own "
        "height within a story, so that none hides another."
    )
    return files.add(
        f"profiles-{analysis}",
        partial(overview.profile_figure, bands, {curve.method: curve.label for curve in curves}),
        f"Exact {analysis} drift profiles over the runs that finished"
        + (methods if any_method else ".")
        + sampled(len(bands), profiles.all_runs.frames.max() + 1, "frames"),
    )


def master_figure(results: Results, files: FigureFiles) -> PageFigure | None:
    terms = overview.pi_table(results)
    if terms.empty:
        return None
    eq16 = (
        " The line for Eq. 16 of Karavasilis et al. (2010) is its median on the same runs, in its "
        "range or not."
    )
    medians = overview.master_medians(terms)
    return files.add(
        "master-curve",
        partial(overview.master_curve_figure, terms),
        "Peak roof displacement against strength, both made dimensionless by the pulse's "
        f"frequency ωp and acceleration ap, for {len(terms):,} of the nonlinear runs that yielded "
        "under a pulse and stood."
        + eq16 * bool((medians["eq16"] > 0).any())
        + " They are too few for a curve of medians." * medians.empty,
    )


def elevations_figure(results: Results, files: FigureFiles) -> PageFigure | None:
    frames = spread(list(results.frames.values()), ELEVATIONS)
    if not frames:
        return None
    return files.add(
        "frame-elevations",
        partial(overview.elevations_figure, frames),
        "The frames, each to its own scale, with its height and first period."
        + sampled(ELEVATIONS, len(results.frames), "frames"),
    )


def pushover_figure(results: Results, files: FigureFiles) -> PageFigure | None:
    names = [name for name, stored in results.frames.items() if stored.pushover is not None]
    if not names:
        return None
    return files.add(
        "pushover-curves",
        partial(overview.capacity_figure, results, spread(names, PUSHOVERS)),
        "Pushover curves. Each mark is the yield point (uy, Vy) of the bilinear fit."
        + sampled(PUSHOVERS, len(names), "frames"),
    )


def spectra_figure(results: Results, files: FigureFiles) -> PageFigure | None:
    if not (results.records and results.frames):
        return None
    records = [results.records[name] for name in spread(list(results.records), SPECTRA)]
    periods = np.array([stored.summary.period for stored in results.frames.values()])
    return files.add(
        "record-spectra",
        partial(overview.spectra_figure, records, periods),
        "Response spectra at 5 % damping, before the scale of each run is applied."
        + sampled(SPECTRA, len(results.records), "records"),
    )
