"""Linux and macOS. Features that only Linux has are used if present, but are never required."""
