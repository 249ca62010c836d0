"""The Blender add-on, installed from its zip. The cases run inside Blender: see addon/."""

import os
import unittest
from pathlib import Path

from harness import BUILD, CommandTest

CASES = Path(__file__).parent / "addon"


class AddonTest(CommandTest):
    def run_cases(self, blender, script):
        self.run_program(BUILD / "examples/sample", "human.ply", "--detail", "0.5")
        self.run_program(BUILD / "examples/sample", "animal.ply", "--detail", "0.5",
                         "--kind", "animal")
        self.run_program(BUILD / "examples/walk", "walk.bvh", "1")
        (self.folder / "tmp").mkdir()
        zipped = BUILD / f"sinew-blender-{self.sinew('--version').stdout.split()[1]}.zip"
        private = {"BLENDER_USER_SCRIPTS": self.folder / "scripts", "TMPDIR": self.folder / "tmp",
                   "BLENDER_USER_CONFIG": self.folder / "config", "PYTHONDONTWRITEBYTECODE": "1"}
        for name in ("scripts", "config"):
            (self.folder / name).mkdir()
        done = self.run_program(*blender, "--factory-startup", "-noaudio",
                                "--python-exit-code", "1", "--python", CASES / script, "--", zipped,
                                env=os.environ | private)
        # Blender prints an error in a panel's drawing, and carries on.
        self.assertNotIn("Traceback", done.stdout + done.stderr)
        self.assertIn("All cases passed", done.stdout)
        self.assertEqual(list((self.folder / "tmp").glob("sinew-*")), [])

    def test_operators(self):
        self.run_cases(["blender", "--background"], "operators.py")

    def test_window(self):
        self.run_cases(["xvfb-run", "--auto-servernum", "blender", "--enable-event-simulate",
                        "--window-geometry", "0", "0", "640", "1000"], "window.py")


if __name__ == "__main__":
    unittest.main()
