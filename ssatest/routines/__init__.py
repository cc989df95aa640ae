"""One interface for everything that can be timed: our algorithms, the peers and plug-ins."""
