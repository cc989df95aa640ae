"""The built-in tunings, one for each kernel set. `make defaults` regenerates them."""
