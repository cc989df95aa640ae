"""The processor, its clock, the available memory, and the operating system."""
