"""What λ and the risk depend on."""
