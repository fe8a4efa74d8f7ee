"""The short cut for plain values reads every one as typer does."""

from pathlib import Path
from typing import Annotated

import pytest
import typer
from typer.testing import CliRunner

from storydrift import plain_values


def echo(
    word: str = "w",
    number: float = 0.5,
    whole: int | None = None,
    share: Annotated[float | None, typer.Option(min=0, max=1)] = None,
    file: Path | None = None,
    many: list[float] | None = None,
):
    print(ascii((word, number, whole, share, file, many)))


def outcome(arguments, **options):
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command(**options)(echo)
    result = CliRunner().invoke(app, arguments)
    return result.exit_code, result.output


@pytest.mark.parametrize("flag", ["--word", "--number", "--whole", "--share", "--file", "--many"])
def test_values_and_errors_are_typers_own(flag):
    for value in ("2", "007", "0.10", "1.", "-1", "1e3", "1_0", "1,5", "nan", "٣", "2\n", ""):
        assert outcome([flag, value], cls=plain_values.PlainCommand) == outcome([flag, value])


def test_a_typer_with_other_insides_still_reads_values(monkeypatch):
    monkeypatch.setattr(plain_values, "_Reader", lambda parameter: parameter.renamed)
    code, output = outcome(["--number", "2"], cls=plain_values.PlainCommand)
    assert (code, output[:9]) == (0, "('w', 2.0")
