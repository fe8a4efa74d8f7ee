"""The studies of five papers, run again, with each claim held against the result."""
