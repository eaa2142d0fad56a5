"""Finding the bank's templates, by chapter or by id."""

import functools
import importlib
import pkgutil

from vaxlib.course.bank import templates
from vaxlib.course.bank.template import Template
from vaxlib.stats import arguments


@functools.cache
def _module_names() -> tuple[str, ...]:
    return tuple(module.name for module in pkgutil.iter_modules(templates.__path__))


def chapters() -> list[int]:
    """Return the numbers of the chapters that have templates."""
    return sorted(int(name.removeprefix("ch")) for name in _module_names())


def of_chapter(chapter: int) -> list[Template]:
    """Return a chapter's templates, from the simplest to the hardest."""
    if chapter not in chapters():
        listed = ", ".join(map(str, chapters()))
        raise ValueError(f"The bank has no questions for chapter {chapter}. It has {listed}.")
    module = importlib.import_module(f"{templates.__name__}.ch{chapter:02}")
    return list(module.TEMPLATES)


def find(template_id: str) -> Template:
    """Return the template with this id, or suggest the nearest."""
    chapter = template_id.partition(".")[0]
    if not chapter.isdecimal():
        raise ValueError(
            f"{template_id!r} is not a kind of question. An id starts with its chapter, as in "
            '"3.count-rate".'
        )
    by_id = {template.id: template for template in of_chapter(int(chapter))}
    return by_id[arguments.choice(template_id, by_id, "kind of question")]
