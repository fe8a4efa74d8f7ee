"""Statistics of approximate/exact, their confidence intervals, and the ranking of methods."""

from comparisons.statistics.summary import summary_table

__all__ = ["summary_table"]
