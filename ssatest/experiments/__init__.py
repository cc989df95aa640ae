"""Settings in, a stream of events out. Nothing here prints or writes a log."""
