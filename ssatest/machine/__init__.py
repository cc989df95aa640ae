"""The processor, its clock, and the memory there is to use."""
