"""The worker process's side of measuring: its buffers, the checked product, and the timing."""
