"""The `abm` command. Commands import what they need late, so that `--help` answers at once."""
