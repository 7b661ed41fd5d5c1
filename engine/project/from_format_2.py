"""Format 2 to format 3, on the JSON."""

from typing import Any

from engine.project.codec import Arrays


def migrate(project: dict[str, Any], arrays: Arrays) -> None:
    """Format 3 only adds keys, whose defaults hold. The version rose so that an older program refuses the file, and
    does not pass over a setting such as the affected series."""
