"""Approximate drift methods, one module a source, and the registry that holds them."""

from approximations.errors import FormulaError, Unavailable
from approximations.evaluation import Estimate, evaluate
from approximations.motion import Motion
from approximations.registry import Method, builtin_methods, formula, methods_in
from approximations.summary import FrameSummary, YieldPoint

__all__ = [
    "Estimate",
    "FormulaError",
    "FrameSummary",
    "Method",
    "Motion",
    "Unavailable",
    "YieldPoint",
    "builtin_methods",
    "evaluate",
    "formula",
    "methods_in",
]
