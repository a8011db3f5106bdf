"""The compiled reading of the model: the law of the Mesa agents, drawn from counts by class."""
