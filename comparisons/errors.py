"""The errors that this package raises."""


class CampaignError(ValueError):
    """Bad input: a campaign, a formula file or a folder. The message names the place and fix."""


class RunError(RuntimeError):
    """Sound input that could not be carried through, as on a full disk or a lost cluster."""
