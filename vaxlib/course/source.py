"""Where the course source is, and which chapters it includes."""

import os
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[1]
# The course source besides the library: what the wheel carries and ``vaxlib init`` writes.
CONTENTS = (
    *("notebooks", "book", "docs", "tests", "benchmarks", ".github", ".ci"),
    *("README.md", "_config.yml", "_toc.yml", ".gitignore", ".gitattributes"),
    *("run.py", "pyproject.toml", "requirements.txt", "hatch_build.py", "conftest.py"),
    *("package.json", "package-lock.json", ".npmrc", "eslint.config.mjs"),
)
# The end of the name of a chapter's file of ties, which is for authors and reviewers alone.
TIES_SUFFIX = ".ties.csv"


class CourseError(Exception):
    """A problem that the person at the command line can mend. It prints with no traceback."""


def _is_course(folder: Path) -> bool:
    return (folder / "_toc.yml").is_file() and (folder / "notebooks").is_dir()


def same_place(one: Path, other: Path) -> bool:
    """Return whether two paths lead to the same file or folder.

    Their text cannot tell us: on macOS and Windows, ``Notebooks`` and ``notebooks`` are one folder.
    """
    try:
        return one.samefile(other)
    except OSError:  # one of them does not exist
        return one.resolve() == other.resolve()


def is_inside(path: Path, folder: Path) -> bool:
    """Return whether a path, which need not exist yet, is a folder or lies within it."""
    path = path.resolve()
    return any(same_place(place, folder) for place in (path, *path.parents))


def holds_masters(folder: Path) -> bool:
    """Return whether a folder is the ``notebooks/`` of some course."""
    course = folder.resolve().parent
    return (course / "_toc.yml").is_file() and same_place(folder, course / "notebooks")


def shipped() -> Path:
    """Return the course that came with the library: inside a wheel, or around a checkout."""
    return PACKAGE / "_course" if (PACKAGE / "_course").is_dir() else PACKAGE.parent


def find(*, writable: bool = False) -> Path:
    """Return the course around the working folder or, if it will only be read, the shipped one."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if _is_course(folder):
            return folder
    if writable:
        raise CourseError(
            "This folder holds no course (_toc.yml and notebooks/). Change to one that does, "
            "or make one with: vaxlib init DIR"
        )
    return shipped()


def files(root: Path, names: Iterable[str]) -> dict[str, Path]:
    """Return the named files and those in the named folders, less caches and checkpoints."""
    found = {}
    for name in names:
        top = root / name
        for path in (top, *sorted(top.rglob("*"))):
            if path.is_file() and not _is_litter(path.relative_to(top)):
                found[path.relative_to(root).as_posix()] = path
    return found


def _is_litter(path: Path) -> bool:
    for folder in path.parts[:-1]:
        if folder.startswith(".") or folder in ("__pycache__", "_course"):
            return True
    return path.name == ".DS_Store"


def hyphenated(text: str, most: int | None = None) -> str:
    """Return the words in a text's first ``most`` characters, as a name safe on any system."""
    # Unicode's categories L, M and N are letters, their accents and digits.
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in text)
    return "-".join(unicodedata.normalize("NFC", kept)[:most].split())


def add_file(path: Path, content: bytes) -> bool:
    """Write a file only if nothing is there, and return whether it was written."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        return False
    return True


def replace_file(path: Path, content: bytes) -> None:
    """Write a file in one step, so that an interruption or a full disk leaves the old one whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the settings in ``_config.yml`` or ``_toc.yml``."""
    import yaml

    try:
        settings = yaml.safe_load(path.read_bytes())
    except yaml.YAMLError as error:
        raise CourseError(f"{path.name} is not valid YAML: {error}") from None
    if not isinstance(settings, dict):
        raise CourseError(f"{path.name} should hold settings, written as name: value.")
    return settings


def _listed(entry: Any) -> Iterator[str]:
    """Yield the name of each page in a part of ``_toc.yml``, however deeply it is nested."""
    if isinstance(entry, list):
        for item in entry:
            yield from _listed(item)
    elif isinstance(entry, dict):
        if "caption" in entry and not entry.get("chapters"):
            raise CourseError(f"In _toc.yml the part {entry['caption']!r} is empty. Delete it too.")
        for key, value in entry.items():
            if key in ("root", "file"):
                yield str(value)
            else:
                yield from _listed(value)


def pages(root: Path) -> list[Path]:
    """Return the file of each page that ``_toc.yml`` lists, in order."""
    found = []
    for name in _listed(read_yaml(root / "_toc.yml")):
        candidates = [root / f"{name}{suffix}" for suffix in ("", ".ipynb", ".md", ".rst")]
        existing = [path for path in candidates if path.is_file()]
        if not existing:
            raise CourseError(f"_toc.yml lists {name}, but there is no such file.")
        found.append(existing[0])
    return found


def chapters(root: Path) -> list[Path]:
    """Return the notebooks that ``_toc.yml`` lists, in order."""
    return [page for page in pages(root) if page.suffix == ".ipynb"]
