"""`abm dashboard`: the Mesa model, live in a browser."""
