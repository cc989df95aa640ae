"""The three views of a run: the terminal, the log and the report.

document              the blocks that they are made of, in no language yet
content/              blocks for events and for findings, from which each view chooses
layout, table_layout  blocks as lines of text
terminal, log         the two views that grow while a run goes
report/               the page, Markdown, the plots and CSV
"""
