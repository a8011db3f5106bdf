"""The error that a user can mend."""


class InputError(ValueError):
    """Bad input. Each of `problems` gives a place, its value, the rule and the remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)
