"""BVH, read as it occurs and written so that it plays the same."""

import json
import unittest

import numpy as np

from bvh_files import ARM, play, spellings
from gltf_file import Gltf
from harness import BUILD, CommandTest


class Reading(CommandTest):
    def convert(self, data, output="out.glb", status=0):
        (self.folder / "arm.bvh").write_bytes(data if isinstance(data, bytes) else data.encode())
        return self.sinew("convert", "arm.bvh", "-o", output, status=status).stderr

    def assert_plays_as_arm(self):
        scene = Gltf(self.folder / "out.glb")
        for name, (places, rotations) in play(ARM).items():
            for frame in range(3):
                matrix = scene.world_matrices(0, 0.04 * frame)[scene.node_index(name)]
                np.testing.assert_allclose(matrix[:3, 3], places[frame], atol=1e-4)
                np.testing.assert_allclose(matrix[:3, :3], rotations[frame], atol=1e-5)

    def test_every_spelling_gives_the_same_motion(self):
        for name, data in spellings().items():
            with self.subTest(name):
                self.assertEqual(self.convert(data), "")
                self.assert_plays_as_arm()

    def test_a_wrong_frame_count_is_a_warning(self):
        for count in (0, 2, 4, 10 ** 12):
            message = self.convert(ARM.replace("Frames: 3", f"Frames: {count}"))
            self.assertIn(f"says that it has {count} frames, but has 3", message)
            self.assert_plays_as_arm()

    def test_an_end_site_is_a_tail(self):
        self.convert(ARM.split("MOTION")[0], "out.json")
        joints = json.loads((self.folder / "out.json").read_text())["joints"]
        self.assertEqual([joint.get("tail") for joint in joints], [None] * 4 + [[10.5, 16, 2]])

    def test_broken_files_name_the_line_and_the_cause(self):
        deep = "HIERARCHY\nROOT a\n{\n" + "JOINT b\n{\n" * 2000
        for text, message in [
            (ARM[:-12], r"line 36: the frame has 13 numbers.* 18 channels; the file is cut short"),
            (ARM.replace(" 6.5", ""), r"line 35: the frame has 17 numbers"),
            (ARM.replace(" 6.5", " 6.5 1"), r"line 35: the frame has 19 numbers"),
            (ARM.split("0 0 0 0")[0], r"none of the 3 frames follows"),
            (ARM[:200], r"line 1\d: expected"),
            (ARM.replace("6.5", "nan"), r"line 35: .*(?i:nan)"),
            (ARM.replace("6.5", "6,5"), r"line 35: .*comma"),
            (ARM.replace("6.5", "1e99"), r"line 35: "),
            (ARM.replace("0.04", "0"), r"line 33: the frame time"),
            (ARM.replace("3 Xrotation", "3 Wrotation"), r"line 9: expected a channel"),
            (ARM.replace("CHANNELS 0", "CHANNELS 99"), r"line 21: a joint has 0 to 9 channels"),
            (deep, r"nested 1024 deep"),
        ]:
            with self.subTest(message):
                self.assertRegex(self.convert(text, status=1), "arm.bvh: .*" + message)
                self.assertFalse((self.folder / "out.glb").exists())


class Writing(CommandTest):
    def test_a_clip_survives_even_at_gimbal_lock(self):
        (self.folder / "arm.bvh").write_text(ARM)
        self.sinew("convert", "arm.bvh", "-o", "out.bvh")
        written = play((self.folder / "out.bvh").read_text())
        for name, (places, rotations) in play(ARM).items():
            np.testing.assert_allclose(written[name.replace(" ", "_")][0], places, atol=2e-4)
            np.testing.assert_allclose(written[name.replace(" ", "_")][1], rotations, atol=1e-5)

    def test_joints_with_rest_rotations_keep_their_places(self):
        self.run_program(BUILD / "examples/sample", "man.glb", "--rigged", "--detail", "0.25")
        self.run_program(BUILD / "examples/walk", "walk.bvh", "1")
        for output in ("out.glb", "out.bvh"):
            self.sinew("animate", "man.glb", "walk.bvh", "-o", output)
        written = play((self.folder / "out.bvh").read_text())
        for name, place in Gltf(self.folder / "out.glb").joint_positions(0, 20 / 30).items():
            np.testing.assert_allclose(written[name][0][20], place, atol=1e-4)

    def test_names_stay_names_and_several_roots_get_one_above_them(self):
        joints = [{"name": name, "position": [k, 0, 0]}
                  for k, name in enumerate(["a\n}\nMOTION", "twin", "twin {"])]
        skeleton = {"format": "sinew-skeleton", "version": 1, "joints": joints}
        (self.folder / "odd.json").write_text(json.dumps(skeleton))
        self.sinew("convert", "odd.json", "-o", "odd.bvh")
        self.assertEqual(self.report("convert", "odd.bvh", "-o", "odd.glb")["joints"], 4)

    def test_a_mesh_alone_is_refused(self):
        (self.folder / "flat.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n")
        done = self.sinew("convert", "flat.obj", "-o", "flat.bvh", status=1)
        self.assertIn("BVH holds a skeleton", done.stderr)


if __name__ == "__main__":
    unittest.main()
