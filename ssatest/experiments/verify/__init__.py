"""Hunting for wrong results with hard inputs."""
