"""Settings shared by the tests, the doctests and the notebooks."""

import os
import time
from queue import Empty

import nbval.kernel
import nbval.plugin
import pytest
from hypothesis import settings

import vaxlib
from vaxlib.course import command, kernels
from vaxlib.display.text import RECORD_VARIABLE

command.start_quickly()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# For the many processes that the tests start: compile each module once, and leave the other core
# to the other worker.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    """Start the whole site's tests first: they share one worker, and take nearly half the time."""
    items.sort(key=lambda item: item.path.name != "test_pages.py")


@pytest.fixture(autouse=True)
def _vx_in_doctests(doctest_namespace):
    doctest_namespace["vx"] = vaxlib


class ChapterManager(kernels.OwnPortsManager):
    """Starts nbval's kernels on ports of their own choosing, with their figures recorded."""

    def start_kernel(self, **options):
        super().start_kernel(**options, env={**os.environ, RECORD_VARIABLE: "1"})


class ChapterKernel(nbval.kernel.RunningKernel):
    """Notices that its kernel has died, where nbval would wait half an hour for a reply."""

    def get_message(self, stream, timeout=None):
        started = time.monotonic()
        while True:
            try:
                return super().get_message(stream, timeout=1)
            except Empty:
                if not self.is_alive():
                    raise RuntimeError("The kernel died while it ran this cell.") from None
                if timeout is not None and time.monotonic() - started >= timeout:
                    raise


# nbval has no option for either.
nbval.kernel.KernelManager = ChapterManager
nbval.plugin.RunningKernel = ChapterKernel

KERNEL_IS_DEAD = pytest.StashKey[bool]()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Skip the rest of a notebook whose kernel has died. The cell that met it has failed."""
    if item.parent.stash.get(KERNEL_IS_DEAD, False):
        pytest.skip(f"The kernel of {item.path.name} is dead.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Report a dead kernel in one line."""
    report = yield
    if isinstance(item, nbval.plugin.IPyNbCell) and report.failed:
        kernel = item.parent.kernel
        if kernel is None or not kernel.is_alive():
            item.parent.stash[KERNEL_IS_DEAD] = True
            report.longrepr = f"{item.path.name}: {call.excinfo.value}"
            report.sections = []
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Compare a cell's figures too, from the run in which nbval has compared its text."""
    result = yield
    if isinstance(item, nbval.plugin.IPyNbCell):
        from vaxlib.course.review import figures  # slow, and most runs of pytest have no notebook

        cells = item.parent.nb.cells
        after_binomials = figures.draws_binomials(cells[: cells.index(item.cell) + 1])
        for verdict in figures.verdicts(item.cell.outputs, item.test_outputs, after_binomials):
            if verdict.faults:
                item.raise_cell_error(
                    f"The figure differs: {'; '.join(verdict.faults)}. vaxlib verify shows both. "
                    f"If the change is meant, run: vaxlib refresh notebooks/{item.path.name}"
                )
    return result
