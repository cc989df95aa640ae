"""Logs, the terminal and reports: all pure functions of the events."""
