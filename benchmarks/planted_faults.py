"""Plant faults in the chapters, and count how many ``vaxlib verify`` reports.

python benchmarks/planted_faults.py [CHAPTER ...]

Faults in figures are planted in the chapters named, each of which is run twice. The second run is
in another font, as if on another machine, so pixels are no help in finding them. Faults in the
text need no run, and are planted all through the course. book/reviewing.md gives the results.
"""

import base64
import copy
import io
import json
import random
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from faulty_figures import AWAY_FROM_THE_START, HARMLESS
from PIL import Image, ImageDraw

from vaxlib.course import cells, execution, source
from vaxlib.course.cells import Notebook
from vaxlib.course.review import chapter, prose, verify
from vaxlib.display.text import RECORD_VARIABLE

ROOT = source.shipped()
USUAL_CHAPTERS = [17, 20]
TEXT_FAULTS = 50  # of each kind in each place
# A decimal, a percentage or a whole number of two or more digits, and any minus sign before it.
NUMBER = re.compile(r"(?<![\w.,{^}−-])(?P<minus>[−-]?)(?P<size>\d+\.\d+%?|\d+%|\d\d+)(?![\d,{])")

Trial = tuple[str, bool]  # the kind of fault, and whether it was reported


def _figures(notebook: Notebook) -> list[tuple[int, int]]:
    """Return the positions of each figure's cell, and of the figure among that cell's outputs."""
    found = []
    for index, cell in enumerate(notebook.cells):
        for position, output in enumerate(cell.get("outputs", ())):
            if "image/png" in output.get("data", {}):
                found.append((index, position))
    return found


def _with_output(notebook: Notebook, index: int, position: int, **changes: Any) -> Notebook:
    changed = copy.deepcopy(notebook)
    changed.cells[index].outputs[position].update(changes)
    return changed


def _painted_over(picture: str) -> str:
    """Return a picture with a small square painted on it."""
    image = Image.open(io.BytesIO(base64.b64decode(picture))).convert("RGB")
    ImageDraw.Draw(image).rectangle((300, 200, 304, 204), "magenta")
    buffer = io.BytesIO()
    image.save(buffer, "png")
    return base64.b64encode(buffer.getvalue()).decode()


def _run_with_faults(path: Path) -> tuple[Notebook, list[dict[str, Any]]]:
    """Return a chapter's true outputs in another font, and the faulty figures."""
    notebook = cells.read(path)
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "faults.jsonl")
        log.touch()
        code = f"import faulty_figures; faulty_figures.install({str(log)!r})"
        notebook.cells.insert(0, nbformat.v4.new_code_cell(code))
        variables = {RECORD_VARIABLE: "1", "PYTHONPATH": str(Path(__file__).resolve().parent)}
        fresh = execution.execute(notebook, path.parent, variables)
        faulty = [json.loads(line) for line in log.read_text("utf-8").splitlines()]
    del fresh.cells[0]
    for index, cell in enumerate(fresh.cells):
        if fault := execution.fault(cell):
            raise RuntimeError(f"{execution.where(path, index, cell)} failed: {fault}")
    return fresh, faulty


def figure_trials(path: Path) -> list[Trial]:
    """Plant each fault in each of a chapter's figures, in the code and in what is stored."""
    stored = execution.run_cleanly(path, {RECORD_VARIABLE: "1"})
    fresh, faulty = _run_with_faults(path)

    def reported(old: Notebook, new: Notebook, index: int) -> bool:
        return any(found.cell == index for found in chapter.compare(path, old, new).mismatches)

    trials = []
    places = _figures(stored)
    for number, (index, position) in enumerate(places):
        trials.append(("no fault: another font", reported(stored, fresh, index)))
        true, caption = fresh.cells[index].outputs[position : position + 2]
        old = stored.cells[index].outputs[position]
        for entry in faulty:
            if entry["caption"] != caption.data["text/plain"]:
                continue
            fault = entry["fault"]
            shows = entry["data"]["image/png"] != true.data["image/png"]
            # A figure with no curve has none to scale, and then no fault was planted.
            if (
                not shows
                and fault not in (HARMLESS, AWAY_FROM_THE_START)
                and "sampler" not in fault
            ):
                continue
            new = _with_output(
                fresh, index, position, data=entry["data"], metadata=entry["metadata"]
            )
            kind = f"no fault: {fault}" if fault == HARMLESS else f"figure: {fault}"
            trials.append((kind, reported(stored, new, index)))

        other_index, other_position = places[number - 1]
        other = stored.cells[other_index].outputs[other_position]
        with_record = {"metadata": old.metadata | {"vaxlib": other.metadata["vaxlib"]}}
        for fault, picture, changes in (
            ("swapped with another", other.data["image/png"], {}),
            ("swapped, with its record", other.data["image/png"], with_record),
            ("left from another run", true.data["image/png"], {}),
            ("25 pixels painted over", _painted_over(old.data["image/png"]), {}),
        ):
            data = old.data | {"image/png": picture}
            altered = _with_output(stored, index, position, data=data, **changes)
            trials.append((f"stored picture: {fault}", reported(altered, fresh, index)))
    return trials


def swap_digits(minus: str, size: str) -> str:
    """Swap the last two digits that differ, leaving leading zeros alone: 85.9 becomes 89.5."""
    first = len(size) - len(size.lstrip("0."))
    places = [i for i in range(first, len(size)) if size[i].isdigit()]
    for left, right in zip(places[-2::-1], places[::-1], strict=False):
        leads_with_zero = left == 0 and size[right] == "0"
        if size[left] != size[right] and not leads_with_zero:
            swapped = list(size)
            swapped[left], swapped[right] = size[right], size[left]
            return minus + "".join(swapped)
    return minus + size


def change_last_digit(minus: str, size: str) -> str:
    """Move the last digit by one."""
    digits = size.removesuffix("%")
    last = 8 if digits[-1] == "9" else int(digits[-1]) + 1
    return f"{minus}{digits[:-1]}{last}{size[len(digits) :]}"


def drop_minus(minus: str, size: str) -> str:
    return size


def add_minus(minus: str, size: str) -> str:
    return f"−{size}" if float(size.removesuffix("%")) else minus + size


class Place(NamedTuple):
    """A number in a text, which is ``holder[key]`` somewhere in a notebook."""

    notebook: Notebook
    holder: Any
    key: Any
    number: re.Match[str]


def _texts(notebook: Notebook, where: str) -> Iterator[tuple[Any, Any, int]]:
    """Yield the holder and key of each text of one sort, and the position where its words start."""
    for cell in notebook.cells:
        if where == "prose" and cell.cell_type == "markdown":
            yield cell, "source", 0
        if where == "slide":
            for slide in cell.metadata.get("slides", []):
                yield slide, "title", 0
                for step in range(len(slide.get("text", []))):
                    yield slide["text"], step, 0
        if where == "caption" and cell.cell_type == "code" and "vx.show(" in cell.source:
            yield cell, "source", cell.source.rindex("vx.show(")


def _places(notebook: Notebook, where: str) -> Iterator[Place]:
    """Yield each number that claims something, unlike a year, a link or a chapter's number."""
    for holder, key, start in _texts(notebook, where):
        ignored = re.compile(r"\{[^}]*\}") if where == "caption" else prose._NOT_RESULTS
        text = ignored.sub(lambda match: " " * len(match[0]), holder[key])
        for number in NUMBER.finditer(text, start):
            yield Place(notebook, holder, key, number)


def _reported(place: Place, replacement: str) -> bool:
    text, number = place.holder[place.key], place.number
    place.holder[place.key] = text[: number.start()] + replacement + text[number.end() :]
    found = prose.unsupported_numbers(place.notebook)
    place.holder[place.key] = text
    return bool(found)


def text_trials() -> Iterator[Trial]:
    """Plant each fault in numbers chosen at random from all the prose, captions and slides."""
    notebooks = [cells.read(path) for path in source.chapters(ROOT)]
    notebooks = [notebook for notebook in notebooks if not prose.unsupported_numbers(notebook)]
    faults: dict[str, Callable[[str, str], str]] = {
        "two digits swapped": swap_digits,
        "last digit off by one": change_last_digit,
        "minus sign dropped": drop_minus,
        "minus sign added": add_minus,
    }
    for where in ("prose", "caption", "slide"):
        places: list[Place] = []
        for notebook in notebooks:
            places += _places(notebook, where)
        for fault, change in faults.items():
            changed = [(place, change(*place.number.groups())) for place in places]
            changed = [(place, text) for place, text in changed if text != place.number[0]]
            for place, text in random.Random(1).sample(changed, min(TEXT_FAULTS, len(changed))):
                # Each is counted twice: by where it is, and by its kind and length.
                was_reported = _reported(place, text)
                digits = len(re.sub(r"\D", "", place.number["size"]).strip("0"))
                length = "three or more digits" if digits >= 3 else "one or two digits"
                yield f"all text faults: {where}", was_reported
                yield f"{length}: {fault}", was_reported


def main() -> None:
    numbers = [int(argument) for argument in sys.argv[1:]] or USUAL_CHAPTERS
    trials = []
    for found in execution.in_parallel(figure_trials, verify.chosen_chapters(ROOT, numbers)):
        trials += found
    trials += text_trials()
    planted = Counter(kind for kind, _ in trials)
    reported = Counter(kind for kind, was_reported in trials if was_reported)
    for kind in sorted(planted):
        print(f"{kind:<58}{reported[kind]:>4} reported of {planted[kind]:>4}")


if __name__ == "__main__":
    main()
