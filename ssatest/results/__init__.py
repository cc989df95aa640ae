"""The events of a run, the file that holds them, and what can be concluded from them."""
