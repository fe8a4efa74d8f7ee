"""Immutable frame descriptions: sections, generators and the papers' catalogs."""

from frames.errors import FrameError
from frames.frame import Frame, Section, Story

__all__ = ["Frame", "FrameError", "Section", "Story"]
