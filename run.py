"""Set up the course in .venv, then run a command there.

    python3 run.py lab     open your own copy of the course in JupyterLab
    python3 run.py book    execute every chapter and build the site
    python3 run.py test    run the tests (further arguments go to pytest)

On Windows, type py in place of python3. Any other command of vaxlib works too, and
python3 run.py --help lists them. Each installs only the packages that it needs.
"""

# Old Pythons must be able to parse this file, to be told that they are too old: no f-strings.
import hashlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

# Python 2 stops at the first annotation and prints its line, so that line is the message.
TOO_OLD: str = "This course needs Python 3.11 or later. Try python3, or get one at python.org."
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / ("python.exe" if os.name == "nt" else "python"))
STAMP = VENV / "installed.json"
PINS = VENV / "pins.txt"
NEWEST = (3, 15)
OTHER_PYTHON = "Install the 64-bit Python 3.15 from python.org, and run this command with it."
# The extra of pyproject.toml that each command needs. The library cannot be asked, because it is
# not installed yet, so a test holds this table to the command line. Other commands need no extra.
EXTRAS = {
    "assign": "assign",
    "book": "book",
    "grade": "assign",
    "lab": "lab",
    "paper": "papers",
    "pdf": "pdf",
    "quiz": "papers",
    "refresh": "notebooks",
    "report": "notebooks",
    "slides": "book",
    "start": "notebooks",
    "test": "dev",
    "tie": "notebooks",
    "totals": "assign",
    "update": "notebooks",
    "verify": "notebooks",
}


def succeeds(*command: str, quiet: bool = False) -> bool:
    """Run a command in the course's folder and return whether it worked."""
    sink = subprocess.DEVNULL if quiet else None
    try:
        return subprocess.call(command, cwd=ROOT, stdout=sink, stderr=sink) == 0
    except OSError:
        return False


def uv_settings(pip_config: str) -> "dict[str, str]":
    """Translate the index settings that ``pip config list`` prints into uv's variables."""
    names = {
        "index-url": "UV_DEFAULT_INDEX",
        "extra-index-url": "UV_INDEX",
        "find-links": "UV_FIND_LINKS",
        "trusted-host": "UV_INSECURE_HOST",
        "cert": "SSL_CERT_FILE",
        "client-cert": "SSL_CLIENT_CERT",
        "proxy": "HTTPS_PROXY",
        "no-index": "UV_OFFLINE",
    }
    listed = dict(line.split("=", 1) for line in pip_config.splitlines() if "=" in line)
    # pip looks in every index for a version, where uv by default stops at the first with the name.
    settings = {"UV_INDEX_STRATEGY": "unsafe-best-match"}
    for section in ("global.", "install.", ":env:."):  # in rising order of priority
        for option, variable in names.items():
            value = listed.get(section + option, "").strip("'\"").replace("\\n", " ").strip()
            if value:
                value = value.replace("\\\\", "\\")
                settings[variable] = ",".join(value.split()) if option == "find-links" else value
    return settings


def unsupported() -> str:
    """Return what is wrong with this Python, if it is one that the pins have no wheels for."""
    version, system = sys.version_info[:2], sysconfig.get_platform()
    if version > NEWEST:
        return "Python {}.{} is newer than the packages that this course pins.".format(*version)
    if sys.implementation.name != "cpython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "The course needs the standard Python, not PyPy or a free-threaded build."
    if sys.maxsize < 2**32:
        return "This Python is 32-bit, and the course needs a 64-bit one."
    if system == "win-arm64" and version < (3, 13):
        return "On Windows for ARM, the course needs Python 3.13 or later."
    return ""


def make_venv() -> None:
    """Make .venv afresh, unless this Python could not fill it."""
    if unsupported():
        sys.exit(unsupported() + " " + OTHER_PYTHON)
    shutil.rmtree(VENV, ignore_errors=True)
    if not succeeds(sys.executable, "-m", "venv", str(VENV)):
        sys.exit(
            "Python could not make .venv. On Debian or Ubuntu, install the python3-venv "
            "package. Then run this command again."
        )


def packages() -> "dict[Path, bool]":
    """Return each installed package's record, and whether the folders that it lists are there."""
    found = {}
    for pattern in ("lib/python*/site-packages", "Lib/site-packages"):
        for info in VENV.glob(pattern + "/*.dist-info"):
            record = info / "RECORD"
            lines = record.read_text("utf-8", "replace").splitlines() if record.is_file() else []
            # Each line begins with a file's path. We take the first folder of each.
            tops = {re.split("[/,]", line.lstrip('"'))[0] for line in lines} - {"__pycache__"}
            found[info] = bool(tops) and all((info.parent / top).exists() for top in tops)
    return found


def install(extras: "list[str]") -> bool:
    """Add the pinned packages with uv, which is many times faster, or else with pip."""
    pip = (PYTHON, "-m", "pip", "--disable-pip-version-check")
    pins = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    PINS.write_text("\n".join(pin for pin in pins if pin != "-e ."), encoding="utf-8")
    # With no wheel, an installer would compile for many minutes and then, most likely, fail.
    options = ["--only-binary", ":all:", "--constraint", str(PINS.relative_to(ROOT))]
    course = ["--editable", ".[" + ",".join(extras) + "]" if extras else "."]
    if not succeeds(*pip, "install", "--quiet", *options, "uv"):
        return False
    config = subprocess.run([*pip, "config", "list"], capture_output=True, errors="replace").stdout
    # uv's hard links fail in a folder that OneDrive keeps.
    environment = {"UV_LINK_MODE": "copy", **uv_settings(config), **os.environ}
    command = [PYTHON, "-m", "uv", "pip", "install", "--quiet", "--python", PYTHON]
    uv = subprocess.run(
        [*command, *options, *course], cwd=ROOT, env=environment, stderr=subprocess.PIPE
    )
    said = uv.stderr.decode(errors="replace")
    print(said, end="", file=sys.stderr, flush=True)
    if uv.returncode and re.search(r"no\s+(usable\s+)?wheels", said):
        sys.exit(
            "The package named above has no ready-made build for this Python on this system. "
            "Your network is not at fault. There are builds for 64-bit Windows, macOS 13 or later, "
            "and Linux with glibc 2.28 or later. If you have one of those, delete .venv. "
            + OTHER_PYTHON
        )
    if uv.returncode:
        print("uv could not install the packages. Trying pip, which is slower.", flush=True)
        return succeeds(*pip, "install", *options, *course)
    # Bytecode halves the time that a kernel takes to start. The packages' own tests need none.
    folders = {str(info.parent) for info in packages()}
    skipped = r"site-packages.*[/\\]tests[/\\]"
    succeeds(PYTHON, "-m", "compileall", "-qq", "-j0", "-x", skipped, *folders, quiet=True)
    return True


def read_stamp() -> "dict[str, list[str]]":
    """Return what the last set-up noted, or nothing if there has been none."""
    try:
        return dict(json.loads(STAMP.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def set_up(extra: str) -> None:
    """Give .venv what an extra needs. If that fails, commands that worked before still do."""
    # We install again if the pins or the project have changed, or if the folder has moved, since a
    # virtual environment stops working then.
    texts = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    inputs = [hashlib.sha256(text).hexdigest() for text in (os.fsencode(ROOT), *texts)]
    stamp, installed = read_stamp(), packages()
    # What earlier commands needed is kept up to date too, so that no two packages disagree.
    extras = sorted({*stamp.get("extras", ()), extra} - {""})
    whole = {info.name for info in installed if installed[info]}
    if (
        (stamp.get("inputs"), stamp.get("extras")) == (inputs, extras)
        and whole.issuperset(stamp.get("packages", ()))
        and succeeds(PYTHON, "-I", "-c", "import vaxlib", quiet=True)
    ):
        return
    if not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        make_venv()
    print("Setting up .venv. The first time, this takes a minute or two.", flush=True)
    for info in installed:
        if not installed[info]:
            # Some of its files have gone, but an installer skips any package that has a record.
            shutil.rmtree(info, ignore_errors=True)
    if not install(extras):
        sys.exit(
            "The packages could not be installed: the reason is above. If it names a connection "
            "or disk space, mend that and run this command again."
        )
    names = sorted(info.name for info in packages())
    STAMP.write_text(json.dumps({"inputs": inputs, "extras": extras, "packages": names}))


def main(arguments: "list[str]") -> int:
    """Set up, then hand over to pytest or to the vaxlib command."""
    if sys.version_info < (3, 11):
        # A Mac comes with 3.9 as its python3, so TOO_OLD's advice to try python3 would not help.
        sys.exit(
            "This course needs Python 3.11 or later, and this is {}.{}. ".format(*sys.version_info)
            + OTHER_PYTHON
        )
    if not arguments:
        print(__doc__)
        return 0
    set_up(EXTRAS.get(arguments[0], ""))
    testing = arguments[0] == "test"
    command = ["pytest", *arguments[1:]] if testing else ["vaxlib", *arguments]
    path = str(SCRIPTS) + os.pathsep + os.environ.get("PATH", "")
    environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
    folder = ROOT if testing or arguments[0] in ("lab", "book", "pdf", "slides") else None
    child = subprocess.Popen([PYTHON, "-m", *command], cwd=folder, env=environment)
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:  # the child got it too, and decides what to do
            continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
