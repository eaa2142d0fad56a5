"""The student edition, made from the master notebooks.

Each notebook has a record in ``metadata.vaxlib``, so that it stands alone when downloaded:

- ``name`` and ``version``: its file's name and a hash of its text;
- ``cells``: ``id:fingerprint:part:exercise`` for each cell, by which an update tells the student's
  work from the course's text. A practice cell or a written verdict has its name as its part;
- ``solutions``: each exercise's, as Markdown in Base64 so that none is read by accident, or false
  where they are withheld;
- ``chapters``, on the start page: the title of each, by number;
- ``merged``, after an update: hashes of the spare copies whose work it took.

docs/updates.md explains how an update uses these.
"""

import base64
import re
import string
from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import Path
from urllib.parse import quote

from vaxlib.course import cells, dropped, source
from vaxlib.course.cells import Cell, Notebook

START_PAGE = "00-start-here.ipynb"
GLOSSARY = "glossary.ipynb"
RECEIPTS = ".vaxlib/given/"

# Colab folds a cell that has a title and the view "form". VS Code reads no folding from a file.
_FOLDED = {"jupyter": {"source_hidden": True}, "cellView": "form"}
_TITLE = "# @title Plotting code\n"
_POINTER = '\n\nStill stuck? Run `vx.solution("{}")` in a new cell.'
_ANY_POINTER = re.compile(re.escape(_POINTER).replace(r"\{\}", r'[^"]+'))
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def _without_links(markdown: str) -> str:
    return cells.unlink(markdown, present=lambda _: False)


def wording(cell: Cell) -> str:
    """Return a cell's text without what differs between editions and editors.

    That is line endings, trailing spaces, links to other pages and the lines that this module adds.
    Students' notebooks store hashes of the result, so it must never change for the same cell.
    """
    text = "\n".join(line.rstrip() for line in cell.source.splitlines()).removeprefix(_TITLE)
    if cell.cell_type == "markdown":
        text = _without_links(_ANY_POINTER.sub("", text))
    return text.strip("\n")


def fingerprint(cell: Cell) -> str:
    """Return a hash that changes when a cell is edited."""
    return fingerprint_of(cell.cell_type, wording(cell))


def fingerprint_of(cell_type: str, words: str) -> str:
    """Return the fingerprint of a cell with this wording."""
    return cells.digest(f"{cell_type}\n{words}")


def version(chapter: Sequence[Cell]) -> str:
    """Return a hash of a chapter's text. It ignores links, so a new chapter changes no other."""
    return cells.digest("\n".join(_without_links(cell.source) for cell in chapter))


def listing(chapter: Sequence[Cell]) -> list[str]:
    """Return the record of a chapter's cells."""
    lines = []
    times_seen: Counter[str] = Counter()
    for cell, (part, exercise) in zip(chapter, cells.roles(chapter), strict=True):
        name = cells.fill_in_name(cell)
        if name and not part:
            times_seen[name] += 1
            part = name if times_seen[name] == 1 else f"{name}#{times_seen[name]}"
        lines.append(":".join([cell.get("id", ""), fingerprint(cell), part, exercise]))
    return lines


def withholds_solutions(root: Path) -> bool:
    """Return whether a course's ``_config.yml`` sets ``vaxlib_solutions`` to false."""
    if not (root / "_config.yml").is_file():
        return False
    settings = source.read_yaml(root / "_config.yml")
    for key in ("sphinx", "config"):
        settings = settings.get(key) or {}
    return str(settings.get("vaxlib_solutions", True)).lower() != "true"


def _as_markdown(cell: Cell) -> str:
    """Return a solution cell as Markdown that stands alone: unfolded, with its pictures inline."""
    if cell.cell_type == "code":
        return cells.fenced(cell.source)
    fold = re.fullmatch(
        r"<details>\s*<summary>.*?</summary>(.*)</details>", cell.source.strip(), re.S
    )
    text = fold[1].strip() if fold and "<details>" not in fold[1] else cell.source
    for name, bundle in cell.get("attachments", {}).items():
        for kind, data in bundle.items():
            text = text.replace(f"attachment:{name}", f"data:{kind};base64,{''.join(data.split())}")
    return _without_links(text)


def solutions(master: Notebook) -> dict[str, str]:
    """Return a master's worked solutions as Markdown, by exercise id."""
    found: dict[str, list[str]] = {}
    for cell, (part, exercise) in zip(master.cells, cells.roles(master.cells), strict=True):
        if part == "solution" and exercise:
            found.setdefault(exercise, []).append(_as_markdown(cell))
    return {exercise: "\n\n".join(parts) for exercise, parts in found.items()}


def _stamp(notebook: Notebook, name: str, **record: object) -> Notebook:
    """Replace a notebook's metadata with its kernel and its record."""
    notebook["metadata"] = {
        "kernelspec": notebook.metadata.get("kernelspec", _KERNEL),
        "language_info": {"name": "python"},
        "vaxlib": {
            "name": name,
            "version": version(notebook.cells),
            "cells": listing(notebook.cells),
            **record,
        },
    }
    return notebook


def _is_withheld(master: Path) -> bool:
    """Return whether the course around a master notebook withholds solutions."""
    for folder in master.parents:
        if (folder / "_toc.yml").is_file():
            return withholds_solutions(folder)
    return False


def _fold(plot: Cell) -> None:
    plot.metadata.update(_FOLDED)
    if not plot.source.startswith("%%"):  # a cell magic must come first
        plot.source = _TITLE + plot.source


def _point_to_solutions(chapter: Sequence[Cell], solved: Collection[str]) -> None:
    """End each solved exercise's last cell of hints by saying how to see its solution."""
    last_hints = {}
    for cell, (part, exercise) in zip(chapter, cells.roles(chapter), strict=True):
        if part == "hints" and exercise in solved:
            last_hints[exercise] = cell
    for exercise, cell in last_hints.items():
        if cell.cell_type != "code":
            cell.source = cell.source.rstrip() + _POINTER.format(exercise)


def student_notebook(master: Path, beside: Collection[str]) -> Notebook:
    """Return a chapter with no solution cells or outputs, linking only to notebooks beside it.

    A cell keeps only its tags, so a lecturer's slides are left out too. The model answer to a
    written verdict stays, unless solutions are withheld.
    """
    notebook = cells.read(master)
    if _is_withheld(master):
        encoded = {}
        notebook.cells = [cell for cell in notebook.cells if not cells.is_answer_key(cell)]
        _stamp(notebook, master.name, solutions=False)
    else:
        worked = solutions(notebook)
        encoded = {name: base64.b64encode(text.encode()).decode() for name, text in worked.items()}
        notebook.cells = [cell for cell in notebook.cells if not cells.tagged(cell, "solution")]
        _stamp(notebook, master.name, solutions=encoded)
    for cell in notebook.cells:
        cells.reset(cell)
        if cells.is_plot(cell):
            _fold(cell)
        if cell.cell_type != "code":
            cell.source = cells.unlink(cell.source, present=lambda name: name in beside)
    _point_to_solutions(notebook.cells, solved=encoded)
    return notebook


def _page(name: str, parts: Sequence[str], **record: object) -> Notebook:
    """Return a notebook of Markdown cells, but for each part that is fenced as Python."""
    from nbformat import v4

    made = []
    for index, part in enumerate(parts):
        code = re.fullmatch(r"```python\n(.*)\n```", part.strip(), re.S)
        if code:
            made.append(v4.new_code_cell(code[1], id=f"page-{index}"))
        else:
            made.append(v4.new_markdown_cell(part.strip(), id=f"page-{index}"))
    return _stamp(v4.new_notebook(cells=made), name, **record)


def _glossary(text: str, beside: Collection[str]) -> Notebook:
    """Return the site's glossary in the plain Markdown that Jupyter shows."""
    text = cells.unlink(text.replace("](../notebooks/", "]("), beside.__contains__)
    text = re.sub(r"^(\S.*)\n: +", r"**\1.** ", text, flags=re.M)  # a term and its definition
    text = re.sub(r"^\([\w-]+\)=\n", "", text, flags=re.M)  # a label for Sphinx to link to
    return _page(GLOSSARY, re.split(r"\n(?=## )", text))


def _title(name: str, chapter: Notebook) -> str:
    """Return a chapter's first heading, or else its file's name."""
    for cell in chapter.cells:
        if cells.heading(cell):
            return cells.heading(cell)
    return name


def _titles_by_number(chapters: dict[str, Notebook]) -> dict[str, str]:
    """Return the title of each chapter that has exercises, by the number in their ids."""
    titles: dict[int, list[str]] = {}  # an instructor's chapter may share a number with ours
    for name, notebook in chapters.items():
        ids = [exercise for _, exercise in cells.roles(notebook.cells) if exercise]
        for number in sorted({int(exercise.partition(".")[0]) for exercise in ids}):
            titles.setdefault(number, []).append(re.sub(r"^\d+\. ", "", _title(name, notebook)))
    return {str(number): "; ".join(shared) for number, shared in titles.items()}


def _start_page(chapters: dict[str, Notebook], glossary: bool, withheld: bool) -> Notebook:
    links = []
    for name, notebook in chapters.items():
        label = _title(name, notebook).replace("[", r"\[").replace("]", r"\]")
        links.append(f"- [{label}]({quote(name)})")
    if glossary:
        links.append(f"- [Notation and glossary]({GLOSSARY})")
    stuck = (
        "Your instructor has withheld the worked solutions."
        if withheld
        else 'After the last, `vx.solution("1.2")` shows the worked solution to exercise 1.2.'
    )
    template = string.Template(Path(__file__).with_name("start.md").read_text(encoding="utf-8"))
    text = template.substitute(chapters="\n".join(links), stuck=stuck)
    return _page(START_PAGE, text.split("\n+++\n"), chapters=_titles_by_number(chapters))


def support_files(root: Path) -> dict[str, bytes]:
    """Return what lies beside the notebooks for them to open, such as data and checks."""
    return {
        name: path.read_bytes()
        for name, path in source.files(root / "notebooks", ["."]).items()
        # A backup of a master, such as 01.ipynb.orig, holds its solutions. So do its ties.
        if ".ipynb" not in path.name
        and not path.name.startswith(".")
        and not path.name.endswith(source.TIES_SUFFIX)
    }


def receipt(name: str, content: bytes) -> str:
    """Return the path of an empty file that says "the course gave this file with this content".

    An update replaces a support file only if it has a receipt, since then nobody has edited it.
    """
    return f"{RECEIPTS}{cells.digest(name)}-{cells.digest(content)}"


def student_files(root: Path) -> dict[str, bytes]:
    """Return every file of a student's edition, by its path in their folder."""
    masters = source.chapters(root)
    names = [master.name for master in masters]
    chapters = {master.name: student_notebook(master, names) for master in masters}
    glossary = next((page for page in source.pages(root) if page.name == "glossary.md"), None)
    pages = {START_PAGE: _start_page(chapters, bool(glossary), withholds_solutions(root))}
    if glossary:
        terms = glossary.read_text(encoding="utf-8-sig")
        pages[GLOSSARY] = _glossary(dropped.leave_out(terms, dropped.Dropped.of(root)), names)
    support = support_files(root)
    notebooks = {name: cells.dumps(notebook) for name, notebook in (pages | chapters).items()}
    return notebooks | support | {receipt(*file): b"" for file in support.items()}
