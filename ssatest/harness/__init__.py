"""Sizes, inputs, timing and checking, and the worker process in which routines run."""
