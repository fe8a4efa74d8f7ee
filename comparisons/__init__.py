"""Campaigns, the databank, statistics, fitting, figures, the report and reproductions."""
