"""The table within a sheet: its header, its columns and its rows of data."""
