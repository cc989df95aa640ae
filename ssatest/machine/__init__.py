"""The processor, its clock, the memory there is to use, and the operating system."""
