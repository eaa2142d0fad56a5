"""Starting kernels that choose their own ports.

Left to itself, Jupyter finds five free ports, lets go of them, and tells a new kernel to take
them. The kernel needs a second or more to start. If anything takes one of the ports meanwhile,
such as a kernel that another process is starting, it dies with "Address already in use".

Here the connection file gives every port as 0. The kernel then takes whichever ports are free and
writes them into the file, and we read them from there. No port is ever chosen before it is held.
This needs only TCP and a file, so it is the same on Windows.
"""

import asyncio
import contextlib
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jupyter_client.connect import port_names
from jupyter_client.manager import AsyncKernelManager, KernelManager

from vaxlib.course import command

START_SECONDS = 120  # a busy machine with cold disks can take most of a minute
POLL_SECONDS = 0.02
# A kernel runs this first. It leaves no name in the notebook, and does not import vaxlib for it.
_START_QUICKLY = f"__import__('runpy').run_path({command.__file__!r})['start_quickly']()"


def _ports_in(connection_file: Path) -> dict[str, int] | None:
    """Return the ports that the kernel has taken, or None if it has not written them all yet."""
    try:
        connection = json.loads(connection_file.read_bytes())
    except (OSError, ValueError):  # the kernel is replacing the file just now
        return None
    ports = {name: connection[name] for name in port_names}
    return ports if all(ports.values()) else None


class OwnPortsManager(KernelManager):
    """A manager whose kernel chooses its own ports."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, cache_ports=False)

    # Jupyter documents this method as the one to override, although its name looks private.
    async def _async_launch_kernel(self, kernel_cmd: list[str], **options: Any) -> None:
        assert self.provisioner is not None
        connection_file = Path(self.connection_file)
        connection = json.loads(connection_file.read_bytes())
        connection_file.write_text(json.dumps(connection | dict.fromkeys(port_names, 0)))
        if "ipykernel_launcher" in kernel_cmd:
            kernel_cmd = [*kernel_cmd, "-c", _START_QUICKLY]
        await self.provisioner.launch_kernel(kernel_cmd, **options)

        deadline = time.monotonic() + START_SECONDS
        while (ports := _ports_in(connection_file)) is None:
            status = await self.provisioner.poll()
            if status is not None:
                self.cleanup_connection_file()
                raise RuntimeError(f"The kernel died as it started, with exit status {status}.")
            if time.monotonic() > deadline:
                await self.provisioner.kill()
                self.cleanup_connection_file()
                raise RuntimeError(f"The kernel did not start in {START_SECONDS} seconds.")
            await asyncio.sleep(POLL_SECONDS)
        for name, port in ports.items():
            setattr(self, name, port)
        self.provisioner.connection_info = self.get_connection_info()


class AsyncOwnPortsManager(OwnPortsManager, AsyncKernelManager):
    """The same for nbclient, which awaits its manager."""


@contextlib.contextmanager
def own_ports_in_nbconvert() -> Iterator[None]:
    """Make nbconvert use these kernels, for a tool such as otter that has no option for it."""
    from nbconvert import preprocessors

    original: Any = preprocessors.ExecutePreprocessor

    def with_own_ports(**options: Any) -> Any:
        return original(**options, kernel_manager_class=AsyncOwnPortsManager)

    preprocessors.ExecutePreprocessor = with_own_ports  # type: ignore[assignment,misc]
    try:
        yield
    finally:
        preprocessors.ExecutePreprocessor = original  # type: ignore[misc]
