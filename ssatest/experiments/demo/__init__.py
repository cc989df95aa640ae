"""The algorithms step by step. These watch the reference code; none is an implementation."""
