"""storydrift's own formulas against the published ones, on records that they were not fitted to.

    python -m benchmarks.own_formulas RECORDS OUT

RECORDS holds PEER AT2 files, of which those from a P695 station are left out. Headerless files in
g, named like `Event_STATION-090_dt0.01.txt`, are read from the list below if they are there.
"""

import re
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from approximations import builtin_methods
from comparisons import Results, load_campaign, run_campaign
from records import Record, read_records, suite

TRAINING = Path(__file__).parents[1] / "examples" / "own-formulas" / "training.toml"
HEADERLESS = {
    "ChiChi1999_*": "Chi-Chi 1999",
    "CoyoteLake1979_*": "Coyote Lake 1979",
    "Kobe1995_TAK-000*": "Kobe 1995",
    "LomaPrieta1989_LGP*": "Loma Prieta 1989",
    "MorganHill1984_*": "Morgan Hill 1984",
    "NPalmSprings1986_*": "North Palm Springs 1986",
    "Parkfield1966_*": "Parkfield 1966",
    "RSN15_KERN_TAF111*": "Kern County 1952",
}


def held_out_records(folder: Path) -> list[Record]:
    suites = ("p695-pulse", "p695-no-pulse", "p695-far-field")
    trained = {record.name.split("_")[0] for name in suites for record in suite(name)}
    files = [path for path in folder.rglob("RSN*.AT2") if path.name.split("_")[0] not in trained]
    records = [record for path in sorted(files) for record in read_records(path)]
    for pattern, earthquake in HEADERLESS.items():
        for path in sorted(folder.rglob(f"{pattern}.txt")):
            [dt] = re.findall(r"_dt([\d.]+)$", path.stem)
            [record] = read_records(path, dt=float(dt), units="g")
            records.append(replace(record, earthquake=earthquake))
    return records


def print_comparison(results: Results, own: str, *, yielded_only: bool = False) -> None:
    """Each closed-form rival on the cases that it and `own` both cover."""
    estimates = results.estimates.query("quantity == 'max_drift' and in_range and ratio > 0")
    logs = np.log(estimates.pivot(index="case", columns="method", values="ratio"))
    if yielded_only:
        logs = logs[results.responses["yielded"].reindex(logs.index).astype(bool)]
    print(f"\n{own}{', runs that yielded' if yielded_only else ''}: {logs[own].count():,} cases")
    print("| against | cases | its median, dispersion | ours | dispersion lower by |")
    print("| --- | --- | --- | --- | --- |")
    for method in builtin_methods():
        rival = method.name
        if rival == own or rival not in logs or method.uses_exact_roof or not method.closed_form:
            continue
        both = logs[[rival, own]].dropna()
        if len(both):
            figures = [f"{np.exp(both[m].median()):.3f}, {both[m].std():.3f}" for m in both]
            gain = 1 - both[own].std() / both[rival].std()
            print(f"| `{rival}` | {len(both):,} | {' | '.join(figures)} | {gain:.0%} |")


def main(records: Path, out: Path) -> None:
    campaign = replace(load_campaign(TRAINING), records=held_out_records(records))
    results = run_campaign(campaign, out, report=False)
    earthquakes = {record.earthquake for record in campaign.records}
    print(
        f"{len(campaign.records)} records of {len(earthquakes)} earthquakes: {sorted(earthquakes)}"
    )
    print(results.responses.groupby("analysis", observed=True)["status"].value_counts().to_string())
    print_comparison(results, "storydrift_elastic")
    print_comparison(results, "storydrift_nonlinear")
    print_comparison(results, "storydrift_nonlinear", yielded_only=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
