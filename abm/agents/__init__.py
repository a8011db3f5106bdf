"""The Mesa reading of the model: individuals who search, encounter, court and pair."""
