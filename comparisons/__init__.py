"""Campaigns, the databank, statistics, fitting, figures, the report and reproductions.

A `Campaign` runs every frame under every record into a folder. `validate` and `fit` then try
formulas on what is stored there, with no new analysis.

Examples:
    >>> from tempfile import TemporaryDirectory
    >>> from storydrift import Pulse, generic_frame, pulse_record
    >>> frame, record = generic_frame(2, rho=0.5, period=0.5), pulse_record(Pulse(tp=1.0, vp=0.4))
    >>> campaign = Campaign([frame], [record], scales=[0.5, 1.0], engine="fast", audit=0)
    >>> with TemporaryDirectory() as folder:
    ...     results = run_campaign(campaign, folder, jobs=1, report=False, progress=False)
    >>> results.responses["status"].tolist()
    ['ok', 'ok', 'ok', 'ok']
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from comparisons.errors import CampaignError, RunError

if TYPE_CHECKING:
    from comparisons.campaign.audit import AuditWarning
    from comparisons.campaign.run import run_campaign
    from comparisons.databank.reading import load_results
    from comparisons.databank.results import Results
    from comparisons.databank.stored_case import load_case
    from comparisons.formulas.benchmark.cache import standard_benchmark
    from comparisons.formulas.calibration import fit
    from comparisons.formulas.features import feature_table
    from comparisons.formulas.learned import validate_estimator
    from comparisons.formulas.validation import validate
    from comparisons.inputs.building_tables import tabulated_building
    from comparisons.inputs.campaign import Campaign
    from comparisons.inputs.campaign_file import load_campaign
    from comparisons.inputs.frame_files import load_frames
    from comparisons.inputs.ida import Ida
    from comparisons.inputs.target import Target
    from comparisons.one_frame.collapse import assess_collapse
    from comparisons.one_frame.estimate import estimate, evaluate
    from comparisons.one_frame.history import History, rerun_case, run_history
    from comparisons.one_frame.inventory import inventory
    from comparisons.report import write_report
    from comparisons.statistics.modification_factors import jan_factors
    from comparisons.statistics.profile_table import profile_table
    from comparisons.verdicts.ida import ida_tables
    from comparisons.verdicts.target_check import target_checks

# Every worker process imports this package, so each name's module is loaded only when it is used.
_HOMES = {
    "AuditWarning": "campaign.audit",
    "Campaign": "inputs.campaign",
    "History": "one_frame.history",
    "Ida": "inputs.ida",
    "Results": "databank.results",
    "estimate": "one_frame.estimate",
    "evaluate": "one_frame.estimate",
    "Target": "inputs.target",
    "feature_table": "formulas.features",
    "assess_collapse": "one_frame.collapse",
    "fit": "formulas.calibration",
    "ida_tables": "verdicts.ida",
    "inventory": "one_frame.inventory",
    "jan_factors": "statistics.modification_factors",
    "load_campaign": "inputs.campaign_file",
    "load_case": "databank.stored_case",
    "load_frames": "inputs.frame_files",
    "load_results": "databank.reading",
    "profile_table": "statistics.profile_table",
    "rerun_case": "one_frame.history",
    "run_campaign": "campaign.run",
    "run_history": "one_frame.history",
    "standard_benchmark": "formulas.benchmark.cache",
    "tabulated_building": "inputs.building_tables",
    "target_checks": "verdicts.target_check",
    "validate": "formulas.validation",
    "validate_estimator": "formulas.learned",
    "write_report": "report",
}

__all__ = [
    "AuditWarning",
    "Campaign",
    "CampaignError",
    "History",
    "Ida",
    "Results",
    "RunError",
    "Target",
    "assess_collapse",
    "estimate",
    "evaluate",
    "feature_table",
    "fit",
    "ida_tables",
    "inventory",
    "jan_factors",
    "load_campaign",
    "load_case",
    "load_frames",
    "load_results",
    "profile_table",
    "rerun_case",
    "run_campaign",
    "run_history",
    "standard_benchmark",
    "tabulated_building",
    "target_checks",
    "validate",
    "validate_estimator",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
