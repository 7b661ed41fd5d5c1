"""The two ways in which the engine stops on purpose."""

from engine.support.notices import Notice, Remedy, Severity

OUT_OF_MEMORY = "The computer ran out of memory. Use fewer rows, series, lags or grid points."


class InputError(Exception):
    """A refusal. Its text is shown to the user as it is, so it names the cause, the place and the remedy."""

    def __init__(
        self, *args: object, kind: str = "input", remedy: Remedy | None = None, options: tuple[str, ...] = ()
    ) -> None:
        super().__init__(*args)
        self.kind, self.remedy, self.options = kind, remedy, options

    @property
    def notice(self) -> Notice:
        return Notice(str(self), self.kind, Severity.REFUSAL, self.remedy, self.options)


class Cancelled(Exception):
    """The caller asked a running job to stop."""
