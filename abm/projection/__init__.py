"""The deterministic reading of the model: every step taken with expected values."""
