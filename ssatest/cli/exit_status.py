"""The exit statuses other than 0 and click's 2 for bad usage. docs/commands.md explains them."""

COULD_NOT_RUN = 1
FAULT = 3
SLOWER = 4
INTERRUPTED = 130
