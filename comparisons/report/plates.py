"""Figures on their way to the page and to figures/."""

import base64
import io
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from comparisons.figures.style import save

# The names of the files that a report writes; other files in the folder are not its to delete.
OWN_NAMES = re.compile(
    r"((trends|histograms|parity|profiles)-(elastic|nonlinear)(-[a-z-]+)?"
    r"|ida-(curves|fragility|errors-[a-z-]+)|master-curve|pushover-curves|record-spectra)"
    r"\.(png|pdf)"
)
PIXELS_A_POINT = 1.3  # the picture is finer than the page, to stay sharp on dense screens


@dataclass(frozen=True)
class Plate:
    name: str
    caption: str
    uri: str
    width: int
    height: int


class Plates:
    """Saves each figure as PNG and PDF, and keeps a copy for the page."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.written: set[Path] = set()

    def add(self, name: str, figure: Figure, caption: str) -> Plate:
        with warnings.catch_warnings():
            # A name in a script that the font lacks still reads rightly in the page's own text.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
            _lay_out_once(figure)
            png, pdf = save(figure, self.folder / name)
        self.written |= {png, pdf}
        with Image.open(png) as picture:
            small = picture.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
        buffer = io.BytesIO()
        small.save(buffer, "png")
        uri = f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"
        return Plate(name, caption, uri, *(round(side / PIXELS_A_POINT) for side in small.size))

    def remove_stale(self) -> None:
        """Delete an earlier report's figures, which would pass for this campaign's."""
        for path in set(self.folder.glob("*")) - self.written:
            if OWN_NAMES.fullmatch(path.name):
                path.unlink()


def _lay_out_once(figure: Figure) -> None:
    """Left to itself, matplotlib repeats the layout and a trial drawing for every format."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
