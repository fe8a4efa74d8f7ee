"""Files of design spectra. Every spectrum in a file is listed, one is chosen, and it is checked."""

import os
import sys
from pathlib import Path

from records.files.reading import table_source
from records.spectra.design import TabulatedSpectrum
from records.units import unit_named


def read_spectrum(
    path: str | os.PathLike[str],
    *,
    column: str | int | None = None,
    axis: str | None = None,
    units: str | None = None,
    quiet: bool = False,
) -> TabulatedSpectrum:
    """The 5 %-damped elastic spectrum in a table, or in a download from USGS, OpenQuake or PEER.

    What was read is printed to stderr. A file that leaves a doubt is refused with a question,
    which one of the arguments answers.

    Args:
        path: text, CSV, JSON, or a workbook of one sheet.
        column: which of several spectra, by its name, a part of its name, or its number.
        axis: what Sa is listed against, if no heading says: "s", "ms", "hz" or "rad/s".
        units: those of Sa, if the file states none. The default is g.
        quiet: do not print what was read.
    """
    # Their patterns are slow to compile, and most commands read no spectrum.
    from records.files.spectra.checks import checked
    from records.files.spectra.curves import axis_named, choose
    from records.files.spectra.downloads import openquake_curves, peer_curves, usgs_curves
    from records.files.spectra.tables import table_curves

    path = Path(path)
    axis = None if axis is None else axis_named(axis)
    units = None if units is None else unit_named(str(units))
    source = table_source(path)
    readers = (usgs_curves, peer_curves, openquake_curves, table_curves)
    curves = next(filter(None, (reader(source) for reader in readers)))
    curve = choose(curves, column)
    others = [other for other in curves if other is not curve]
    name = f"{path.name}, {curve.name}" if others else path.name
    spectrum, reading = checked(curve, name, axis, units, others)
    if not quiet:
        print(f"Read {path.name}: {reading}", file=sys.stderr)
    return spectrum
