"""Blender and three.js play a retargeted clip with the joints where sinew puts them."""

import unittest

import numpy as np

from bvh_files import play
from harness import BUILD, CommandTest
from peers import blender_import, three_pose, validator_issues

FRAMES = (0, 11, 27)


class Playing(CommandTest):
    def test_everyone_agrees(self):
        self.run_program(BUILD / "examples/sample", "toon.glb", "--rigged", "--kind", "cartoon",
                         "--detail", "0.25")
        self.run_program(BUILD / "examples/walk", "walk.bvh", "1")
        path = self.folder / "walking.glb"
        self.sinew("animate", "toon.glb", "walk.bvh", "-o", path)
        self.assertEqual(validator_issues(path), [])

        # sinew's own sampling writes this file, here also halfway between the keys.
        self.sinew("animate", "toon.glb", path, "--fps", "60", "-o", "own.bvh")
        own = play((self.folder / "own.bvh").read_text())
        blender = blender_import(path, times=[frame / 30 for frame in FRAMES])[0]["poses"]
        shown = [(2 * frame, pose["joints"]) for frame, pose in zip(FRAMES, blender)]
        shown += [(step, three_pose(path, 0, step / 60)["joints"]) for step in (22, 41)]
        for step, joints in shown:
            self.assertEqual(set(joints), set(own))
            for name, place in joints.items():
                np.testing.assert_allclose(place, own[name][0][step], atol=2e-4, err_msg=name)


if __name__ == "__main__":
    unittest.main()
