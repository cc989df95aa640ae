"""The report of a saved run: its sections, its plots, and the formats that it is written in."""
