"""What multiplies: the registry of algorithms, tunings and profiles, and the two backends."""
