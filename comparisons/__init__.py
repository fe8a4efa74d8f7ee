"""Campaigns, the databank, statistics, fitting, figures, the report and reproductions."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from comparisons.errors import CampaignError, RunError

if TYPE_CHECKING:
    from comparisons.campaign.audit import AuditWarning
    from comparisons.campaign.definition import Campaign, Ida
    from comparisons.campaign.file import load_campaign
    from comparisons.campaign.run import run_campaign
    from comparisons.fitting import fit
    from comparisons.ida import ida_tables
    from comparisons.inputs import load_frames
    from comparisons.modification_factors import jan_factors
    from comparisons.report import write_report
    from comparisons.results import Results, load_results
    from comparisons.validation import validate

# Every worker process imports this package, so each name's module is loaded only when it is used.
_HOMES = {
    "AuditWarning": "campaign.audit",
    "Campaign": "campaign.definition",
    "Ida": "campaign.definition",
    "Results": "results",
    "fit": "fitting",
    "ida_tables": "ida",
    "jan_factors": "modification_factors",
    "load_campaign": "campaign.file",
    "load_frames": "inputs",
    "load_results": "results",
    "run_campaign": "campaign.run",
    "validate": "validation",
    "write_report": "report",
}

__all__ = [
    "AuditWarning",
    "Campaign",
    "CampaignError",
    "Ida",
    "Results",
    "RunError",
    "fit",
    "ida_tables",
    "jan_factors",
    "load_campaign",
    "load_frames",
    "load_results",
    "run_campaign",
    "validate",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
