"""What the Python tests share: the built programs, a scratch folder a test, and running sinew."""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SINEW_BUILD", ROOT / "build"))
SINEW = BUILD / "sinew"
SANITIZED = os.environ.get("SINEW_SANITIZE") == "ON"


class CommandTest(unittest.TestCase):
    """Runs sinew in a folder of its own, `self.folder`."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def put(self, name, data):
        """Writes text or bytes into the folder, making subfolders, and returns the path."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    def run_program(self, *words, status=0, **options):
        done = subprocess.run([str(word) for word in words], cwd=self.folder, capture_output=True,
                              encoding="utf-8", errors="replace", timeout=600, **options)
        self.assertEqual(done.returncode, status, f"{words}\n{done.stdout}\n{done.stderr}")
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error")
        return done

    def sinew(self, *words, status=0, **options):
        return self.run_program(SINEW, *words, status=status, **options)

    def report(self, *words):
        return json.loads(self.sinew(*words, "--json").stdout)


def code_blocks(page, language):
    """The fenced blocks of that language on a page of docs/."""
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
