"""The error that a user can mend."""


class InputError(ValueError):
    """Bad input. Each of `problems` gives a place, its value, the rule and the remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


def missing_extra(what: str, extra: str) -> InputError:
    return InputError(
        f"{what} needs packages that are not installed. In the two-sex-abm folder, run: "
        f'python -m pip install ".[{extra}]"'
    )
