"""What can be said of events and of findings, as blocks. Each view chooses from these."""
