"""Reads plain words and numbers on the command line without loading pydantic.

Recent releases of typer check every value with it, which takes a tenth of a short command. Any
other value, and any release of typer whose insides differ, goes typer's own way.
"""

import contextlib
import re
from typing import Any

from typer.core import TyperCommand, TyperGroup

_PLAIN_NUMBER = {int: r"[0-9]{1,9}", float: r"[0-9]{1,9}(\.[0-9]+)?"}


class PlainCommand(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return [*map(_with_reader, super().get_params(ctx))]


class PlainGroup(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return [*map(_with_reader, super().get_params(ctx))]


def _with_reader(parameter: Any) -> Any:
    with contextlib.suppress(AttributeError):
        single = parameter.nargs == 1 and not parameter.multiple
        if single and "get_runtime_param" not in vars(parameter):
            reader = _Reader(parameter)
            parameter.get_runtime_param = lambda: reader
    return parameter


class _Reader:
    def __init__(self, parameter: Any) -> None:
        self._typers_own = parameter.get_runtime_param
        described = parameter.type_descriptor
        has_rules = described.is_ranged or described.parameter_info.parser
        self._kind: Any = None if has_rules else described.validation_annotation

    def coerce(self, value: Any, *arguments: Any, **options: Any) -> Any:
        kind = self._kind
        if value is None or (kind is str and isinstance(value, str) and value.isprintable()):
            return value
        if kind in (int, float) and re.fullmatch(_PLAIN_NUMBER[kind], str(value)):
            return kind(value)
        return self._typers_own().coerce(value, *arguments, **options)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._typers_own(), name)
