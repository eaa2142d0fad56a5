"""The commands for reviewers. Each imports its tools only when it runs."""

import argparse
import os
import sys

from vaxlib.course import source
from vaxlib.course.command import Add


def _verify(args: argparse.Namespace) -> int:
    """Rerun the chapters without changing them, and check their outputs, figures and numbers."""
    from vaxlib.course.review import verify

    return 0 if verify.verify(source.find(), args.chapters) else 1


def _tie(args: argparse.Namespace) -> int:
    """Tie each new or changed number in the chapters' text to the value that it quotes."""
    from vaxlib.course.review import tie

    try:
        if args.list:
            tie.list_ties(source.find(), args.chapters)
            return 0
        return 0 if tie.tie(source.find(writable=True), args.chapters) else 1
    except BrokenPipeError:
        # The reader has seen enough. Python would complain again when it flushes on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def register(add: Add) -> None:
    """Add these commands to the command line."""
    add("verify", _verify, "notebooks").add_argument(
        "chapters",
        nargs="*",
        type=int,
        metavar="NUMBER",
        help="only these chapters; with none, every chapter and the published figures",
    )
    tie = add("tie", _tie, "notebooks")
    tie.add_argument("chapters", nargs="*", type=int, metavar="NUMBER", help="only these chapters")
    tie.add_argument(
        "--list", action="store_true", help="print every tie that has a source, and change nothing"
    )
