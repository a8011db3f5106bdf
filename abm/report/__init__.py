"""What people see: terminal summaries, figures and the output folder."""
