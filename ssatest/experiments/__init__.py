"""The experiments behind the commands. Each takes settings and yields a stream of events.

Nothing here prints or writes a log.
"""
