"""Finding the sinew command, and running it."""

import json
import os
import shutil
import stat
import subprocess
from pathlib import Path
from typing import Any, Sequence

from .problem import Problem

Report = dict[str, Any]
Arguments = Sequence[str | Path]

BUNDLED = Path(__file__).parent / "bin" / "sinew"
REPORT_VERSION = 1


def _fault(path: Path) -> str | None:
    """Why the file is not a sinew command that runs here."""
    try:
        # Blender unpacks a zip without its permissions.
        if path == BUNDLED and not os.access(path, os.X_OK):
            path.chmod(path.stat().st_mode | stat.S_IXUSR)
        done = subprocess.run([path, "--version"], stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", errors="replace", timeout=20)
    except OSError as error:
        return f"{path}: {error.strerror}"
    except subprocess.TimeoutExpired:
        return f"{path}: does not answer"
    if done.stdout.startswith("sinew "):
        return None
    return done.stderr.strip() or f"{path}: is another program"


def find(preferred: str) -> Path:
    """The user's choice if there is one. Otherwise the add-on's own copy, or that on the PATH."""
    installed = shutil.which("sinew")
    candidates = [preferred] if preferred else [str(BUNDLED)] + ([installed] if installed else [])
    faults = []
    for path in map(Path, candidates):
        fault = _fault(path)
        if fault is None:
            return path
        faults.append(fault)
    raise Problem(f"Cannot run sinew ({'; '.join(faults)}). "
                  "Set the command's path in the add-on's preferences")


class Run:
    """One call of the command, which goes on in the background. `folder` takes its output."""

    def __init__(self, command: Path, arguments: Arguments, folder: Path) -> None:
        self._folder = folder
        # Files, because a pipe that nobody reads yet would fill up and stall the command.
        with open(folder / "report", "wb") as report, open(folder / "errors", "wb") as errors:
            self._process = subprocess.Popen([command, *arguments, "--json", "--quiet"],
                                             stdin=subprocess.DEVNULL, stdout=report, stderr=errors)

    def has_ended(self) -> bool:
        return self._process.poll() is not None

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def report(self) -> Report:
        """Waits for the end. Raises the command's error as a Problem."""
        status = self._process.wait()
        if status != 0:
            errors = (self._folder / "errors").read_text("utf-8", "replace").splitlines()
            raise Problem(self._plain(errors[0]) if errors else f"sinew ended with status {status}")
        report: Report = json.loads((self._folder / "report").read_bytes())
        if report["version"] > REPORT_VERSION:
            raise Problem("The sinew command is newer than this add-on; update the add-on")
        report["warnings"] = [self._plain(warning) for warning in report["warnings"]]
        return report

    def _plain(self, message: str) -> str:
        """The message without the names of scratch files, which mean nothing to the user."""
        message = message.removeprefix("sinew: ").removeprefix("error: ")
        if message.startswith(str(self._folder)):
            message = message[len(str(self._folder)):].partition(": ")[2]
            message = "the character " + message if message.startswith("has ") else message
        message = message.replace(f"{self._folder}{os.sep}", "")
        return message[:1].upper() + message[1:]
