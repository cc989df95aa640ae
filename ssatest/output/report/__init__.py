"""Reading a saved run: the analysis, the plots, and the formats to write them in."""
