"""The main process's side of measuring: sizes, inputs, forecasts, and the worker's handle."""
