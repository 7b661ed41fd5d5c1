"""The help is docs/ itself. Packages carry it as resources/help, so that git needs no second copy."""

from pathlib import Path

from setuptools.command.build_py import build_py

_KINDS = (".md", ".png", ".jpg", ".svg")


def help_files(root: Path) -> list[tuple[Path, Path]]:
    """Each page and picture, with the folder that it has in a package."""
    docs = root / "docs"
    found = sorted(path for path in docs.rglob("*") if path.suffix in _KINDS)
    return [(path, Path("resources", "help", path.parent.relative_to(docs))) for path in found]


class BuildWithHelp(build_py):
    """Named in pyproject.toml. Setuptools runs it in the project's root."""

    def run(self) -> None:
        super().run()
        if self.editable_mode:  # an editable install reads docs/ in place
            return
        for source, folder in help_files(Path()):
            self.mkpath(str(self.build_lib / folder))
            self.copy_file(str(source), str(self.build_lib / folder / source.name))

    def get_source_files(self) -> list[str]:
        """What a source distribution needs to make the same wheel."""
        pages = [source.as_posix() for source, _ in help_files(Path())]
        return [*super().get_source_files(), *pages, "build_scripts/__init__.py", "build_scripts/help_files.py"]
