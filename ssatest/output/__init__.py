"""The three views of a run: the terminal, the log and the report.

document              the blocks that make up every view, not yet translated
content/              blocks for events and for findings, from which each view chooses
layout, table_layout  blocks as lines of text
terminal, log         the two views that are written while a run is in progress
report/               the page, Markdown, the plots and CSV
"""
