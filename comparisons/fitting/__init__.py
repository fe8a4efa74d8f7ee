"""Calibrating a formula's coefficients on a stored databank."""

from comparisons.fitting.calibration import Calibration, fit

__all__ = ["Calibration", "fit"]
