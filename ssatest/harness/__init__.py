"""The main process's side of measuring: sizes, inputs, time predictions, and running the worker."""
