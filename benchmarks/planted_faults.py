"""Plant faults in the chapters, and count how many ``vaxlib verify`` reports.

python benchmarks/planted_faults.py [CHAPTER ...]
python benchmarks/planted_faults.py --text [--misses]

Faults in figures are planted in the chapters named, each of which is run twice. The second run is
in another font, as if on another machine, so pixels are no help in finding them. Faults in the
text need no run, and faulty_text.py plants them all through the course. book/reviewing.md gives
the results.
"""

import argparse
import base64
import copy
import io
import json
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import faulty_text
import nbformat
from faulty_figures import AWAY_FROM_THE_START, HARMLESS
from PIL import Image, ImageDraw

from vaxlib.course import cells, execution, source
from vaxlib.course.cells import Notebook
from vaxlib.course.review import chapter, verify
from vaxlib.display.text import RECORD_VARIABLE

ROOT = source.shipped()
USUAL_CHAPTERS = [17, 20]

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


def main() -> None:
    parser = argparse.ArgumentParser(description="Count the planted faults that verify reports.")
    parser.add_argument("chapters", nargs="*", type=int, default=USUAL_CHAPTERS, help="for figures")
    parser.add_argument("--text", action="store_true", help="only faults in the text: no kernel")
    parser.add_argument("--misses", action="store_true", help="print each wrong verdict on text")
    args = parser.parse_args()
    if not args.text:
        trials = []
        chapters = verify.chosen_chapters(ROOT, args.chapters)
        for found in execution.in_parallel(figure_trials, chapters):
            trials += found
        planted = Counter(kind for kind, _ in trials)
        reported = Counter(kind for kind, was_reported in trials if was_reported)
        for kind in sorted(planted):
            print(f"{kind:<58}{reported[kind]:>4} reported of {planted[kind]:>4}")
    faulty_text.measure(ROOT, args.misses)


if __name__ == "__main__":
    main()
