import pytest
from course_files import ROOT, read
from house_style import each_chapter
from nbformat import v4
from prose import unsupported

from vaxlib.course.review import chapter, prose, ties, tying


@each_chapter
def test_every_number_is_tied_and_its_tie_holds(path):
    found = tying.check(read(path), ties.read(path) or [])
    problems = [f"cell {each.cell + 1}: {each.problem}" for each in found if each.problem]
    assert problems == [], "If the text is right, run vaxlib tie and read what it prints."
    untied = [(each.cell + 1, each.number.written) for each in tying.not_yet_tied(found)]
    assert untied == [], "Run vaxlib tie, and read what it prints."


@each_chapter
def test_a_cell_lists_as_given_only_what_its_text_uses(path):
    notebook = read(path)
    used = set()
    for each in tying.check(notebook, ties.read(path) or []):
        if each.tie and each.tie.source == ties.GIVEN:
            used.update((each.tie.cell, value) for value in prose.readings(each.number))
    listed = set()
    for cell in notebook.cells:
        listed.update((cell.id, value) for value in prose.given(cell))
    assert listed - used == set(), "Remove these from the cells' metadata."


def test_a_wrong_result_in_a_real_chapter_is_caught():
    path = ROOT / "notebooks/03-likelihood.ipynb"
    notebook = read(path)
    cell = next(c for c in notebook.cells if c.cell_type == "markdown" and "95.06%" in c.source)
    cell.source = cell.source.replace("95.06%", "95.07%", 1)
    assert "95.07%" in [text for _, text in unsupported(notebook)]
    (finding,) = chapter.compare(path, notebook, notebook).mismatches
    assert finding.problem == "the text says 95.07% where it said 95.06%"


@pytest.mark.parametrize("new_cell", [v4.new_code_cell, v4.new_markdown_cell])
def test_a_slides_title_and_text_are_held_to_the_outputs(new_cell):
    code = v4.new_code_cell("x", outputs=[v4.new_output("stream", text="0.612")])
    slide = {"title": "It is 0.62", "text": ["It is 0.61.", "It is 0.63."]}
    notebook = v4.new_notebook(cells=[code, new_cell("y", metadata={"slides": [slide]})])
    assert unsupported(notebook) == [(2, "0.62"), (2, "0.63")]


def test_a_practice_question_vouches_for_nothing():
    output = v4.new_output("stream", text="0.612")
    code = v4.new_code_cell("draw(seed=77)", outputs=[output], metadata={"tags": ["practice"]})
    notebook = v4.new_notebook(cells=[code, v4.new_markdown_cell("It is 0.61.")])
    assert unsupported(notebook) == [(2, "0.61")]


@pytest.mark.parametrize(
    ("printed", "right", "wrong"),
    [
        ("0.9506173", r"$95.1\%$", r"$95.0001\%$"),
        ("2.822294e-28", "2.8 × 10⁻²⁸", "2.8 × 10⁻²⁷"),
        ("2.822294e-28", r"$2.8 \times 10^{-28}$", r"$2.9 \times 10^{-28}$"),
        ("-3126.123", "$-3{,}126$", "$-3{,}127$"),
        ("3126.123", "about 3,100", "about 3,200"),
        ("113.75", "114 people", "113 people"),
    ],
)
def test_each_way_of_writing_a_number(printed, right, wrong):
    code = v4.new_code_cell("x", outputs=[v4.new_output("stream", text=printed)])
    for words, problems in ((right, 0), (wrong, 1)):
        notebook = v4.new_notebook(cells=[code, v4.new_markdown_cell(f"It is {words}.")])
        assert len(unsupported(notebook)) == problems


def test_a_typed_caption_cannot_vouch_for_itself():
    output = v4.new_output("display_data", {"text/plain": "The peak is at 0.77."})
    cell = v4.new_code_cell('vx.show("The peak is at 0.77.", alt="A hill")', outputs=[output])
    assert unsupported(v4.new_notebook(cells=[cell])) == [(1, "0.77")]
