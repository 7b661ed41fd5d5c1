"""The two ways in which the engine stops on purpose."""

OUT_OF_MEMORY = "The computer ran out of memory. Use fewer rows, series, lags or grid points."


class InputError(Exception):
    """A refusal. Its text is shown to the user as it is, so it names the cause, the place and the remedy."""


class Cancelled(Exception):
    """The caller asked a running job to stop."""
