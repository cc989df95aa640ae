"""The multiplication engine: the list of algorithms, their tunings, and the two backends."""
