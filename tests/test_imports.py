import graphlib
import importlib
import subprocess
import sys
import tomllib
from math import inf, sin
from pathlib import Path

import grimp
import pytest
from scipy import constants, special

import storydrift
from comparisons.statistics import logistic
from frames import units

PACKAGES = ("records", "frames", "analyses", "approximations", "comparisons")


def python(code, **options):
    return subprocess.run([sys.executable, *code], capture_output=True, text=True, **options)


def test_no_module_imports_itself_by_any_route():
    """grimp reads the source, so it also sees imports inside functions."""
    graph = grimp.build_graph(*PACKAGES, "storydrift", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())  # raises on a cycle
    assert order.index("records.record") < order.index("storydrift.commands.record")


def test_one_import_offers_every_public_name():
    homes = [(name, p) for p in map(importlib.import_module, PACKAGES) for name in p.__all__]
    homes.remove(("evaluate", sys.modules["approximations"]))  # comparisons' also takes a Frame
    assert sorted(name for name, _ in homes) == storydrift.__all__
    for name, package in homes:
        assert getattr(storydrift, name) is getattr(package, name)
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    assert storydrift.__version__ == project["version"]
    assert not hasattr(storydrift, "Fraem")


def test_the_command_line_loads_no_numerical_library_to_start():
    code = "import sys, storydrift.cli; print({'numpy', 'pandas', 'numba'} & set(sys.modules))"
    assert python(["-c", code]).stdout == "set()\n"


FRAME, RECORD = "karavasilis-2010/6s-3b-1-flexible-S235", "RSN953_MUL009"
HEAVY = {
    *("pandas", "numba", "h5py", "pywt", "pydantic", "matplotlib", "jinja2", "openpyxl", "dask"),
    *("openseespy", "fema_p695", "numba.np.arrayobj", "scipy._lib._array_api", "scipy.linalg"),
}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "allowed"),
    [
        (f"estimate {FRAME} {RECORD} --scale 1.5", "pandas numba h5py pywt"),
        (f"estimate {FRAME} sine.txt --dt 0.01 --units g", "pandas numba pywt"),
        (f"estimate {FRAME} --asce7 1.0,0.6", "pandas numba"),
        (f"history {FRAME} {RECORD} --engine fast", "pandas numba h5py"),
        (f"record {RECORD}", "numba h5py pywt pydantic"),
    ],
)
def test_a_small_question_loads_only_what_it_needs(line, allowed, tmp_path):
    (tmp_path / "sine.txt").write_text("\n".join(f"{0.3 * sin(i / 9):.5f}" for i in range(900)))
    code = (
        "import atexit, sys, storydrift.cli\n"
        "atexit.register(lambda: print(*sys.modules)); storydrift.cli.main()"
    )
    for _ in range(2):  # the first may have to compile, which loads much more
        run = python(["-c", code, *line.split()], cwd=tmp_path, check=True)
    loaded = HEAVY.intersection(run.stdout.splitlines()[-1].split())
    assert {"numba"} <= loaded <= set(allowed.split())


def test_the_units_are_scipys_to_the_last_bit():
    """The keys of stored frames depend on them."""
    for name in ("g", "inch", "foot", "pound", "lbf", "psi"):
        assert getattr(units, name) == getattr(constants, name)


def test_the_logistic_functions_are_scipys():
    chances, scores = [0, 1e-300, 0.01, 0.5, 0.9, 1], [-inf, -800, -30, 0, 2, 800, inf]
    assert logistic.logit(chances) == pytest.approx(special.logit(chances), rel=1e-14, abs=0)
    assert logistic.expit(scores) == pytest.approx(special.expit(scores), rel=1e-14, abs=0)


@pytest.mark.parametrize("name", ["records", "frames"])
def test_a_file_that_hides_a_package_is_named(name, tmp_path):
    (tmp_path / f"{name}.py").write_text("")
    said = python(["-m", "storydrift", "methods"], cwd=tmp_path).stderr
    assert f"{name}.py hides storydrift's own package" in said
    assert "Traceback" not in said


def test_a_folder_of_record_files_hides_nothing(tmp_path):
    (tmp_path / "records").mkdir()
    assert (
        python(["-c", "import storydrift; print(storydrift.G)"], cwd=tmp_path).stdout[:3] == "9.8"
    )
