"""A grid of scenarios, which can be resumed."""
