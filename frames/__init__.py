"""Immutable frame descriptions: sections, generators and the papers' catalogs."""

from frames.catalogs import catalog
from frames.errors import FrameError
from frames.frame import Frame, Section, Story
from frames.sections import section

__all__ = ["Frame", "FrameError", "Section", "Story", "catalog", "section"]
