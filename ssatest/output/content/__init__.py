"""Blocks that describe events and findings. The terminal, log and report each choose from them."""
