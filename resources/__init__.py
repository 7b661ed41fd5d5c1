"""Files that ship with the program."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ICON = FOLDER / "icon.png"
EXAMPLES = FOLDER / "examples"
# The help is the documentation itself: packages carry a copy of docs/ here, and a checkout reads it in place.
HELP = FOLDER / "help" if (FOLDER / "help").is_dir() else FOLDER.parent / "docs"
