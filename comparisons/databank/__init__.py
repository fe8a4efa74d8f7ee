"""The SQLite file that holds a campaign: its format, its keys, writing and reading."""
