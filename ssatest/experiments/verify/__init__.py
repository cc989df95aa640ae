"""Searching for wrong results with hard inputs."""
