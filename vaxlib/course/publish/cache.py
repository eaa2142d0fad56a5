"""The chapters' outputs, kept in ``_build/.executed`` so that a build need not run them again.

Each chapter's outputs are kept under a key. The key is made from the chapter's code, the installed
packages, the library, and every other file in the course's folder, prose aside.

Suppose that an instructor mends a sentence in chapter 3. No key changes and nothing runs. The kept
outputs are put back into the notebook as it now stands, so the page has the new sentence. If they
change a line of its code, chapter 3 runs. If they add ``notebooks/data/cases.csv``, every chapter
runs, because we do not try to find out which of them reads that file or lists that folder.
"""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from vaxlib.course import cells, execution, source
from vaxlib.course.cells import Cell, Notebook
from vaxlib.course.publish import fingerprints

# Code that names a notebook or a Markdown file may read it, so for that code prose does count.
_NAMES_A_PAGE = re.compile(r"\.(ipynb|md)\b")


@dataclass(frozen=True)
class _SourceDigests:
    """Digests of all that a chapter's outputs could depend on, besides its own code."""

    prose: str
    everything_else: str


def _is_prose(path: Path, root: Path, pages: set[Path]) -> bool:
    """Prose is a page of the site, its ties, or Markdown that is not among the chapters' data."""
    if path in pages or path.name.endswith(source.TIES_SUFFIX):
        return True
    if path.suffix != ".md":
        return False
    # Each folder above it is asked, since a link among the data may lead to a file elsewhere.
    return not any(source.is_inside(folder, root / "notebooks") for folder in path.parents)


def _source_digests(root: Path) -> _SourceDigests:
    pages = set(source.pages(root))
    prose: dict[str, str | None] = {}
    others: dict[str, str | None] = {}
    for path in {*fingerprints.walk(root), *fingerprints.walk(source.PACKAGE)}:
        if _is_prose(path, root, pages):
            prose[str(path)] = fingerprints.of_file(path)
            others[str(path)] = None  # its name still counts, as it shows in a folder's listing
        else:
            others[str(path)] = fingerprints.of_file(path)
    return _SourceDigests(
        prose=fingerprints.of(prose),
        everything_else=fingerprints.of([others, fingerprints.of_packages()]),
    )


def _code_cells(notebook: Notebook) -> list[Cell]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _code_digest(notebook: Notebook) -> str:
    # Of all that a cell's metadata can hold, slides included, only this tag changes what runs.
    code = [(cell.source, cells.tagged(cell, "skip-execution")) for cell in _code_cells(notebook)]
    return fingerprints.of(code)


def _key(notebook: Notebook, digests: _SourceDigests) -> str:
    parts = [_code_digest(notebook), digests.everything_else]
    if any(_NAMES_A_PAGE.search(cell.source) for cell in _code_cells(notebook)):
        parts.append(digests.prose)
    return fingerprints.of(parts)


def _entry_file(root: Path, path: Path) -> Path:
    return root / "_build" / ".executed" / f"{fingerprints.of(path.relative_to(root).parts)}.json"


def _load(root: Path, path: Path) -> dict[str, Any]:
    """Return a chapter's entry. It is empty if there is none, or if it has been damaged."""
    try:
        checksum, entry = json.loads(_entry_file(root, path).read_bytes())
    except (OSError, ValueError, TypeError):
        return {}
    return dict(entry) if checksum == fingerprints.of(entry) else {}


def _run(root: Path, path: Path, digests: _SourceDigests) -> Notebook:
    """Run a chapter and keep its outputs.

    The digests were taken before the run. A file that is saved meanwhile will not match them, so
    the next build runs the chapter again.
    """
    from vaxlib.display.figures import SITE_VARIABLE  # slow to import, and most builds run nothing

    # Remove the old entry first, so that it cannot hide a run that fails.
    _entry_file(root, path).unlink(missing_ok=True)
    notebook = execution.run_cleanly(path, {SITE_VARIABLE: "1"})
    entry = {
        "key": _key(notebook, digests),
        "code": _code_digest(notebook),
        "results": [(cell.execution_count, cell.outputs) for cell in _code_cells(notebook)],
    }
    content = json.dumps([fingerprints.of(entry), entry])
    source.replace_file(_entry_file(root, path), content.encode())
    return notebook


def _with_outputs(notebook: Notebook, entry: dict[str, Any]) -> Notebook:
    for cell, (count, outputs) in zip(_code_cells(notebook), entry["results"], strict=True):
        cell.execution_count = count
        cell.outputs = nbformat.from_dict(outputs)
    notebook.metadata.language_info = dict(execution.LANGUAGE)
    return notebook


def executed_chapters(
    root: Path, paths: list[Path], *, fresh: bool = False, say: Callable[[str], object] = print
) -> dict[Path, Notebook]:
    """Return chapters with the outputs that the site shows, running those not in the cache.

    ``fresh`` runs them all, and ``say`` is told of the progress.
    """
    digests = _source_digests(root)
    done, to_run = {}, []
    for path in paths:
        notebook, entry = cells.read(path), _load(root, path)
        if not fresh and entry.get("key") == _key(notebook, digests):
            done[path] = _with_outputs(notebook, entry)
        else:
            to_run.append(path)

    message = f"Chapters to run: {len(to_run)} of {len(paths)}."
    if to_run and done:
        message += " The others are unchanged."
    say(message)
    runs = execution.in_parallel(lambda path: _run(root, path, digests), to_run)
    for number, (path, notebook) in enumerate(zip(to_run, runs, strict=True), 1):
        done[path] = notebook
        say(f"Ran {path.stem} ({number} of {len(to_run)})")
    return {path: done[path] for path in paths}


def executed(root: Path, path: Path, *, fresh: bool = False) -> Notebook:
    """Return one chapter with the outputs that the site shows, from the cache if that is valid."""
    return executed_chapters(root, [path], fresh=fresh, say=lambda _: None)[path]


def just_executed(root: Path, path: Path) -> Notebook:
    """Return a chapter that this same build has already passed to ``executed_chapters``."""
    notebook, entry = cells.read(path), _load(root, path)
    if entry.get("code") == _code_digest(notebook):
        return _with_outputs(notebook, entry)
    return executed(root, path)
