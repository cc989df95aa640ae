"""The exit statuses, which docs/commands.md explains.

Two are not listed here: 0 for success, and 2, which click uses for bad usage.
"""

COULD_NOT_RUN = 1
FAULT = 3
SLOWER = 4
INTERRUPTED = 130
