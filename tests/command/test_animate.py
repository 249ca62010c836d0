"""sinew animate, as users call it."""

import json
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

from gltf_file import Gltf
from harness import BUILD, CommandTest

MAP_VERSION_1 = '{"version": 1, "joints": {"leftUpperArm": "RightUpperArm", "head": null}}'


class Animate(CommandTest):
    @classmethod
    def setUpClass(cls):
        cls.made = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        subprocess.run([BUILD / "examples/sample", cls.made / "man.glb", "--rigged", "--detail",
                        "0.25"], check=True)
        subprocess.run([BUILD / "examples/walk", cls.made / "walk.bvh", "2"], check=True)

    def setUp(self):
        super().setUp()
        shutil.copytree(self.made, self.folder, dirs_exist_ok=True)

    def animate(self, *words, output="out.glb"):
        report = self.report("animate", "man.glb", "walk.bvh", *words, "-o", output)
        return report["clips"][0], Gltf(self.folder / output)

    def refusal(self, *words, status=1):
        message = self.sinew("animate", *words, "-o", "out.glb", status=status).stderr
        self.assertFalse((self.folder / "out.glb").exists())
        return message

    def names(self, path="out.glb"):
        return [clip["name"] for clip in Gltf(self.folder / path).doc["animations"]]

    def times(self, scene):
        return scene.accessor(scene.doc["animations"][0]["samplers"][0]["input"]).ravel()

    def test_a_clip_has_the_stem_and_a_key_for_each_frame(self):
        clip, scene = self.animate()
        self.assertEqual((clip["name"], clip["frames"], clip["match"]), ("walk", 65, "names"))
        self.assertEqual(clip["map"]["joints"]["leftLowerLeg"], "LeftLowerLeg")
        np.testing.assert_allclose(self.times(scene), np.arange(65) / 30, atol=1e-5)
        np.testing.assert_array_equal(scene.positions(), Gltf(self.folder / "man.glb").positions())

    def test_the_soles_of_the_mesh_are_on_the_floor(self):
        _, scene = self.animate()
        floor = scene.positions()[:, 1].min()
        for frame in range(0, 32, 2):
            self.assertAlmostEqual(scene.positions(0, frame / 30)[:, 1].min(), floor, delta=0.012)

    def test_clips_stay_and_names_do_not_collide(self):
        (self.folder / "more").mkdir()
        shutil.copy(self.folder / "walk.bvh", self.folder / "more/walk.bvh")
        shutil.copy(self.folder / "walk.bvh", self.folder / "Run 2.take.BVH")
        self.sinew("animate", "man.glb", "walk.bvh", "more/walk.bvh", "-o", "two.glb")
        done = self.sinew("animate", "two.glb", "Run 2.take.BVH", "walk.bvh", "-o", "out.glb")
        self.assertEqual(self.names(), ["walk_2", "Run 2.take", "walk"])
        self.assertIn("replaces the character's clip 'walk'", done.stderr)

    def test_the_clips_of_a_gltf_file_can_be_chosen(self):
        shutil.copy(self.folder / "walk.bvh", self.folder / "Rig|stroll.bvh")
        self.sinew("animate", "man.glb", "walk.bvh", "Rig|stroll.bvh", "-o", "pack.glb")
        self.assertIn("it has 'walk', 'stroll'", self.refusal("man.glb", "pack.glb", "--take", "x"))
        report = self.report("animate", "man.glb", "pack.glb", "-o", "out.glb")
        self.assertEqual(self.names(), ["pack_walk", "pack_stroll"])
        self.assertEqual(report["clips"][0]["match"], "identical")
        self.sinew("animate", "man.glb", "pack.glb", "--take", "stroll", "-o", "out.glb")
        self.assertEqual(self.names(), ["pack"])

    def test_range_and_rate(self):
        _, whole = self.animate("--no-foot-lock", output="whole.glb")
        _, part = self.animate("--no-foot-lock", "--range", "10:40", "--fps", "60")
        np.testing.assert_allclose(self.times(part), np.arange(61) / 60, atol=1e-5)
        early, late = part.joint_positions(0, 0.2), whole.joint_positions(0, 16 / 30)
        np.testing.assert_allclose(np.subtract(early["leftHand"], early["hips"]),
                                   np.subtract(late["leftHand"], late["hips"]), atol=0.01)
        self.assertEqual(self.animate("--range", "60:")[0]["frames"], 5)
        self.assertEqual(self.animate("--range", ":0")[0]["frames"], 1)

    def test_in_place_loops(self):
        _, scene = self.animate("--in-place")
        np.testing.assert_allclose(scene.positions(0, 64 / 30), scene.positions(0, 0), atol=1e-3)
        hips = np.array([scene.joint_positions(0, frame / 30)["hips"] for frame in range(32)])
        self.assertLess(np.abs(hips[:, 2]).max(), 0.04)
        self.assertGreater(np.ptp(hips[:, 0]), 0.02)

    def test_the_reported_map_gives_the_same_file(self):
        clip, _ = self.animate(output="first.glb")
        (self.folder / "map.json").write_text(json.dumps(clip["map"]), encoding="utf-16")
        self.animate("--map", "map.json")
        self.assertEqual(*[(self.folder / name).read_bytes() for name in ("first.glb", "out.glb")])

    def test_a_map_overrides(self):
        (self.folder / "map.json").write_text(MAP_VERSION_1)
        clip, scene = self.animate("--map", "map.json")
        self.assertEqual(clip["map"]["joints"]["leftUpperArm"], "RightUpperArm")
        self.assertNotIn("head", clip["map"]["joints"])
        at = scene.joint_positions(0, 0.5)
        left, right = (np.subtract(at[side + "LowerArm"], at[side + "UpperArm"])
                       for side in ("left", "right"))
        np.testing.assert_allclose(left, right, atol=1e-4)

    def test_bad_maps(self):
        for text, message in [
            (MAP_VERSION_1.replace("1", "2"), "map.json: .*version"),
            (MAP_VERSION_1.replace("head", "hed"), "'hed', which is no joint of the character"),
            (MAP_VERSION_1.replace("Right", "Rite"), "'RiteUpperArm', .* no joint of the motion"),
            (MAP_VERSION_1.replace("null", "3"), "map.json: joints.head"),
            (MAP_VERSION_1[:-3], "map.json: .*line 1"),
            ('{"version": 1}', "map.json: .*joints"),
        ]:
            (self.folder / "map.json").write_text(text)
            self.assertRegex(self.refusal("man.glb", "walk.bvh", "--map", "map.json"), message)

    def test_refusals(self):
        self.sinew("convert", "man.glb", "-o", "man.obj")
        self.assertIn("man.obj: has no skeleton", self.refusal("man.obj", "walk.bvh"))
        self.assertIn("man.glb: has no animation", self.refusal("man.glb", "man.glb"))
        self.assertIn("frames are 0 to 64", self.refusal("man.glb", "walk.bvh", "--range", "65:"))
        for option in (["--range", "9:3"], ["--range", "7"], ["--range", "-3:"], ["--fps", "0"]):
            self.assertIn(option[0], self.refusal("man.glb", "walk.bvh", *option, status=2))
        slow = (self.folder / "walk.bvh").read_text().replace("Time: 0.03", "Time: 3000.")
        (self.folder / "slow.bvh").write_text(slow)
        self.assertIn("the limit is", self.refusal("man.glb", "slow.bvh", "--fps", "30"))

    def test_bvh_as_a_skeleton_to_bind_to(self):
        self.sinew("convert", "man.glb", "-o", "bones.bvh")
        self.sinew("convert", "man.glb", "-o", "man.obj")
        self.sinew("bind", "man.obj", "--skeleton", "bones.bvh", "-o", "bound.glb")
        self.sinew("animate", "bound.glb", "walk.bvh", "-o", "walking.glb")
        ours = Gltf(self.folder / "walking.glb").joint_positions(0, 0.5)
        for name, place in self.animate()[1].joint_positions(0, 0.5).items():
            np.testing.assert_allclose(ours[name], place, atol=0.01)


if __name__ == "__main__":
    unittest.main()
