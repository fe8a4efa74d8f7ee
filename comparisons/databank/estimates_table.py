"""Stored estimates: held as a column for each method, and unfolded into rows on demand."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd

from approximations import Method
from approximations.quantities import QUANTITIES
from comparisons.databank.format import unpack
from comparisons.databank.own_history import OWN_HISTORIES
from comparisons.databank.rows import ANALYSES, EstimatesRow, columns_of, methods_for

Rows = Iterable[tuple[int, EstimatesRow]]
RowsOf = Callable[[str], Rows]


class _Block(NamedTuple):
    """The cases of one analysis. A column is one quantity of one method."""

    cases: np.ndarray
    first_method: int  # its place among the methods of every block
    method: np.ndarray  # of each column, counted within the block
    quantity: np.ndarray  # of each column
    numbers: np.ndarray  # [case, column]
    in_range: np.ndarray  # [case, method]
    reasons: np.ndarray  # [case, method]


class Estimates:
    """A third of the size of the table that it unfolds to, which is a campaign's largest."""

    def __init__(
        self, cases: pd.DataFrame, rows_of: RowsOf, own_rows_of: RowsOf | None = None
    ) -> None:
        self.sa = np.empty(len(cases))  # 5 %-damped, at each case's first period
        exact = cases.reindex(columns=[each.column for each in QUANTITIES.values()])
        self._exact = exact.to_numpy(float) * [each.column_unit for each in QUANTITIES.values()]
        self._methods: list[str] = []
        reasons: dict[str, int] = defaultdict(count().__next__)
        panels = [(analysis, methods_for(analysis), rows_of) for analysis in ANALYSES]
        if own_rows_of:
            panels += [(*each, own_rows_of) for each in OWN_HISTORIES.items()]
        self._blocks = [
            self._read(methods, chosen, source(analysis), reasons)
            for analysis, methods, source in panels
            if len(chosen := np.flatnonzero(cases["analysis"] == analysis))
        ]
        self._reasons = pd.CategoricalDtype(list(reasons))

    def table(
        self, start: int = 0, stop: int | None = None, method: str | None = None
    ) -> pd.DataFrame:
        """A row for each case in this range, method and quantity, in the order of the cases."""
        stop = len(self.sa) if stop is None else stop
        kinds = np.int64, np.int16, np.int8, float, bool, np.int32
        parts = [tuple(np.empty(0, kind) for kind in kinds)]
        parts += [self._unfolded(block, start, stop, method) for block in self._blocks]
        order = np.argsort(np.concatenate([part[0] for part in parts]), kind="stable")
        case, methods, quantity, estimate, in_range, reason = (
            np.concatenate(column)[order] for column in zip(*parts, strict=True)
        )
        exact = self._exact[case, quantity]
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio = estimate / exact
        table = {
            "case": case,
            "method": pd.Categorical.from_codes(methods, self._methods),
            "quantity": pd.Categorical.from_codes(quantity, list(QUANTITIES)),
            "estimate": estimate,
            "exact": exact,
            "ratio": ratio,
            "in_range": in_range,
            "reason": pd.Categorical.from_codes(reason, dtype=self._reasons),
        }
        return pd.DataFrame(table, copy=False)

    def _unfolded(
        self, block: _Block, start: int, stop: int, method: str | None
    ) -> tuple[np.ndarray, ...]:
        rows = slice(*np.searchsorted(block.cases, [start, stop]))
        places = block.first_method + block.method
        columns = np.flatnonzero([method in (None, self._methods[place]) for place in places])
        cases, owners = block.cases[rows], block.method[columns]
        return (
            np.repeat(cases, len(columns)),
            np.tile(places[columns], len(cases)),
            np.tile(block.quantity[columns], len(cases)),
            block.numbers[rows, columns].ravel(),
            block.in_range[rows, owners].ravel(),
            block.reasons[rows, owners].ravel(),
        )

    def _read(
        self, methods: tuple[Method, ...], cases: np.ndarray, rows: Rows, reasons: dict[str, int]
    ) -> _Block:
        order, columns = list(QUANTITIES), columns_of(methods)
        block = _Block(
            cases,
            len(self._methods),
            method=np.array([position for position, _ in columns], np.int16),
            quantity=np.array([order.index(name) for _, name in columns], np.int8),
            numbers=np.empty((len(cases), len(columns))),
            in_range=np.empty((len(cases), len(methods)), bool),
            reasons=np.empty((len(cases), len(methods)), np.int32),
        )
        self._methods += [known.name for known in methods]

        @lru_cache(maxsize=1024)  # most cases have the same few lists of reasons
        def numbered(texts: str) -> np.ndarray:
            return np.array([reasons[text] for text in json.loads(texts)])

        for place, (case, row) in enumerate(rows):
            if not math.isnan(row.sa):
                self.sa[case] = row.sa
            block.numbers[place] = unpack(row.numbers)
            block.in_range[place] = np.frombuffer(row.in_range, bool)
            block.reasons[place] = numbered(row.reasons)
        return block
