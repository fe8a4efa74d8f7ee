"""The fast engine: plastic rotations as loads on a frame that is condensed once."""

from analyses.fast.condensed import elastic
from analyses.fast.dynamic import shake, trace
from analyses.fast.static import push
from analyses.fast.stepping import integrate
from records.oscillators.compiling import announce_if_new

__all__ = ["announce_compiling", "elastic", "push", "shake", "trace"]


def announce_compiling() -> None:
    """Tell a terminal if workers, which cannot speak to it, will have to compile this engine."""
    announce_if_new(integrate)
