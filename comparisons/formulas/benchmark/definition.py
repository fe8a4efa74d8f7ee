"""What a benchmark holds: two campaign files that share no earthquake and no frame family.

A released version never changes. To change anything, add a folder with the next number.
"""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from analyses.outside import Building
from comparisons.databank.frame_data import frame_to_data
from comparisons.databank.keys import digest
from comparisons.errors import CampaignError
from comparisons.inputs.campaign import Campaign
from comparisons.inputs.campaign_file import load_campaign
from comparisons.inputs.values import check_choice

PARTS = ("training", "test")
DIGEST_LENGTH = 12
# Generated frames differ in their last digits from one machine to the next.
SIGNIFICANT_DIGITS = 6


@dataclass(frozen=True)
class Definition:
    folder: Path
    published_digest: str
    one_component: bool = False  # each family of frames meets only one component of each station

    @property
    def name(self) -> str:
        return self.folder.name

    def file(self, part: str) -> Path:
        if part not in PARTS:
            raise CampaignError(f'the benchmark\'s parts are "training" and "test", not {part!r}')
        return self.folder / f"{part}.toml"

    def campaigns(self) -> dict[str, Campaign]:
        campaigns = {part: load_campaign(self.file(part)) for part in PARTS}
        if not self.one_component:
            return campaigns
        return {part: replace(each, pairs=_alternate(each)) for part, each in campaigns.items()}


STANDARD = Definition(Path(__file__).parent / "standard-1", "87c9641049f8")
STANDARD_2 = Definition(Path(__file__).parent / "standard-2", "ee2bb05cfa4e", one_component=True)


def named(name: str | None) -> Definition:
    """With no name, the default one."""
    known = {each.name: each for each in (STANDARD, STANDARD_2)}
    if name is not None:
        check_choice("the benchmark", name, tuple(known))
    return known[name or STANDARD.name]


def _alternate(campaign: Campaign) -> list[tuple[str, str]]:
    """The component changes from one station to the next, and from one family to the next."""
    families = list(dict.fromkeys(frame.family for frame in campaign.frames))
    stations = list(zip(campaign.records[::2], campaign.records[1::2], strict=True))
    return [
        (frame.name, components[(families.index(frame.family) + number) % 2].name)
        for frame in campaign.frames
        for number, components in enumerate(stations)
    ]


def digest_of(campaigns: dict[str, Campaign]) -> str:
    """Of every member, sample and scale as loaded, so that it also sees a changed catalog."""
    described = [
        (
            [_rounded(_described(frame)) for frame in campaign.frames],
            [(record.earthquake, record.digest) for record in campaign.records],
            [campaign.intensity, campaign.analyses, campaign.collapse_drift, campaign.pushover],
            *([campaign.pairs] if campaign.pairs else []),
        )
        for campaign in campaigns.values()
    ]
    return digest(described)[:DIGEST_LENGTH]


def _described(frame: Building) -> dict[str, Any]:
    """Of a design's notes only the base shear counts, so that a code may gain an option."""
    data = frame_to_data(frame)
    return data | {"design": dict(data["design"])["base_shear"]} if "design" in data else data


def _rounded(data: Any) -> Any:
    return json.loads(
        json.dumps(data), parse_float=lambda text: f"{float(text):.{SIGNIFICANT_DIGITS}g}"
    )
