"""64-bit Windows. The contracts are in the modules of the same names in `posix/`."""
