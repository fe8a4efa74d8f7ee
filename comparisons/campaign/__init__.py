"""Campaigns: from the file, through the plan and the workers, to the output folder."""
