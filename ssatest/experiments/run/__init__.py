"""The experiment of SSAtest.exe: time and cross-check every routine on ever larger operands."""
