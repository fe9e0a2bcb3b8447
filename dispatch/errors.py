"""Errors that a user can mend. The command line shows them without a traceback."""


class InputError(Exception):
    """A file, a setting or an argument is wrong. Each problem gets a line of its own."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class RunError(Exception):
    """The input was sound, but the run could not go on."""
