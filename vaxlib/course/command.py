"""What the tools share with ``cli.py``: the types for registering a command, and a quick start."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Callable

# A command's docstring is its help, and it returns its exit status, or None for 0.
Command = Callable[[argparse.Namespace], int | None]
# Takes a command's name, the command and the extra that it needs, and returns its parser.
Add = Callable[[str, Command, str | None], argparse.ArgumentParser]

# Python looks for garbage after every 700 new objects, and several times more as it exits. With
# SciPy or Sphinx loaded, that is a quarter of a short run, and it finds next to nothing.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def start_quickly() -> None:
    """Spare this process the search for garbage, and one slow import."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # This package comes with JupyterLab, and takes over a second to load. jsonschema imports it to
    # check a format that no notebook or setting uses. None makes it look absent.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def secret_seed(given: str | None) -> str:
    """Return the phrase given with ``--seed``, or else the one in the VAXLIB_SEED variable."""
    seed = given or os.environ.get("VAXLIB_SEED")
    if not seed:
        raise ValueError("Give a secret seed, with --seed or in the VAXLIB_SEED variable.")
    return seed
