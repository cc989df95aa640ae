"""The built-in tunings, one for each kernel set. `make defaults` derives them again."""
