"""The errors whose messages are written for the user."""


class SocialFieldError(Exception):
    """Base of every error that this package raises on purpose."""


class ScenarioError(SocialFieldError, ValueError):
    """A scenario, link or parameter is not valid. The message names the field."""


class SimulationError(SocialFieldError, RuntimeError):
    """A valid scenario could not be integrated. The message says what to change."""


class StillCompilingError(SimulationError):
    """A server's first start is compiling what the run needs. Asking again later will work."""


class LessonError(SocialFieldError, ValueError):
    """A lesson cannot be read. `line` counts from 1."""

    def __init__(self, message: str, line: int = 1) -> None:
        super().__init__(message)
        self.line = line


class DataError(SocialFieldError, ValueError):
    """A table cannot be read, or its counts cannot be fitted. The message says what to change."""
