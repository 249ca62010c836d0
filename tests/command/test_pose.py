"""`sinew pose`, on a twisting prism that the test writes itself, and the crowd example."""

import os
import unittest

import numpy as np
from gltf_file import Gltf
from harness import BUILD, CommandTest

RINGS, AROUND = 33, 16


def write_prism(path, rigged=True):
    """An open tube from y = 0 to 4 on the joints rig:a, rig:b and rig:c. Its clip `wind` turns
    rig:b by 120 degrees a second for three seconds, while a morph target doubles its width."""
    ring, step = np.divmod(np.arange(RINGS * AROUND), AROUND)
    angle, height = 2 * np.pi * step / AROUND, 4 * ring / (RINGS - 1)
    normals = np.c_[np.cos(angle), 0 * angle, np.sin(angle)]
    own = np.arange((RINGS - 1) * AROUND)
    beside = own - own % AROUND + (own + 1) % AROUND
    upper, zero = np.clip(height - 1.5, 0, 1), 0 * height
    file = Gltf()
    attributes = {"POSITION": file.add_accessor(normals + np.c_[zero, height, zero]),
                  "NORMAL": file.add_accessor(normals)}
    corners = np.c_[own, own + AROUND, beside, beside, own + AROUND, beside + AROUND]
    file.add("meshes", primitives=[{
        "attributes": attributes, "indices": file.add_accessor(corners.ravel(), "u2"),
        "targets": [{"POSITION": file.add_accessor(normals)}]}])
    file.add("nodes", mesh=0)
    file.add("scenes", nodes=[0, 1] if rigged else [0])
    if not rigged:
        return file.save(path)
    attributes["JOINTS_0"] = file.add_accessor([[0, 1, 0, 0]] * len(height), "u2")
    attributes["WEIGHTS_0"] = file.add_accessor(np.c_[1 - upper, upper, zero, zero])
    file.add("nodes", name="rig:a", children=[2])
    file.add("nodes", name="rig:b", translation=[0, 2, 0], children=[3])
    file.add("nodes", name="rig:c", translation=[0, 2, 0])
    binds = [[1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, -y, 0, 1] for y in (0, 2, 4)]
    file.nodes[0]["skin"] = file.add("skins", joints=[1, 2, 3],
                                     inverseBindMatrices=file.add_accessor(binds))
    times = file.add_accessor([0, 1, 2, 3])
    turns = [[0, np.sin(k * np.pi / 3), 0, np.cos(k * np.pi / 3)] for k in range(4)]
    file.add("animations", name="wind",
             samplers=[{"input": times, "output": file.add_accessor(turns)},
                       {"input": times, "output": file.add_accessor([0, 0, 0, 1])}],
             channels=[{"sampler": 0, "target": {"node": 2, "path": "rotation"}},
                       {"sampler": 1, "target": {"node": 0, "path": "weights"}}])
    return file.save(path)


class Pose(CommandTest):
    def setUp(self):
        super().setUp()
        self.prism = write_prism(self.folder / "prism.glb")

    def pose(self, *words, source="prism.glb"):
        """The change of volume in percent, and the vertices."""
        report = self.report("pose", source, *words, "-o", "out.glb")
        return report["volume_change_percent"], Gltf(self.folder / "out.glb").positions()

    def test_a_frame_is_what_gltf_prescribes_and_stands_still(self):
        _, positions = self.pose("--clip", "wind", "--time", 1)
        np.testing.assert_allclose(positions, Gltf(self.prism).positions(0, 1), atol=1e-5)
        self.assertFalse({"skins", "animations"} & set(Gltf(self.folder / "out.glb").doc))

    def test_rotations_of_one_joint_apply_in_order_about_its_rest_axes(self):
        _, positions = self.pose("--rotate", "rig:a=y:90", "--rotate", "rig:a=X:90")
        np.testing.assert_allclose(positions[-AROUND], [0, 1, 4], atol=1e-5)

    def test_each_deformer_on_each_device(self):
        turns = "--rotate", "rig:b=y:170", "--rotate", "rig:b=z:20"
        for deformer, least, most in ("lbs", -20, -14), ("dqs", -3, 0), ("slbs", -2, 0):
            change, on_cpu = self.pose(*turns, "--deform", deformer)
            self.assertTrue(least < change < most, (deformer, change))
            _, on_gpu = self.pose(*turns, "--deform", deformer, "--device", "gpu")
            np.testing.assert_allclose(on_gpu, on_cpu, atol=1e-4)
        self.assertLess(abs(self.pose(*turns, "--deform", "slbs", "--preserve-volume")[0]), 0.01)

    def test_a_clip_becomes_numbered_meshes_and_morphs_change_the_volume(self):
        frames = self.report("pose", "prism.glb", "--clip", 0, "--fps", 2, "--deform", "slbs",
                             "--preserve-volume", "-o", "wind.obj")["frames"]
        names = [f"wind_{n:04}.obj" for n in range(7)]
        self.assertEqual([frame["output"] for frame in frames], names)
        self.assertEqual(sorted(path.name for path in self.folder.glob("*.obj")), names)
        np.testing.assert_allclose([frame["volume_change_percent"] for frame in frames],
                                   [0, 0, 0, 0, 0, 125, 300], atol=0.05)

    def test_twist_joints_survive_the_file_and_follow_rotate(self):
        losses = []
        for count in 0, 3:
            self.sinew("bind", "prism.glb", "--weights", "gaussian", "--twist-joints", count,
                       "-o", "bound.glb")
            losses.append(-self.pose("--rotate", "rig:b=y:180", source="bound.glb")[0])
        self.assertLess(losses[1], losses[0] / 2)

    def test_mistakes_are_named_and_write_nothing(self):
        write_prism(self.folder / "still.glb", rigged=False)
        for words, status, message in (
                (["prism.glb", "--rotate", "rig:b=w:10"], 2, "JOINT=AXIS:DEGREES"),
                (["prism.glb", "--rotate", "rig:b=x:nan"], 2, "degrees either way"),
                (["prism.glb", "--fps", "10"], 2, "--fps goes with --clip"),
                (["prism.glb", "--deform", "patch", "--preserve-volume"], 2, "not with patch"),
                (["prism.glb", "--arc", "mean"], 2, "--arc goes with --deform patch"),
                (["prism.glb", "--rotate", "rig:bb=x:10"], 1, "did you mean 'rig:b'"),
                (["prism.glb", "--clip", "wnd"], 1, "did you mean 'wind'"),
                (["still.glb", "--time", "1"], 1, "still.glb has no clip"),
                (["still.glb", "--rotate", "a=x:1"], 1, "still.glb has no skeleton"),
                (["still.glb"], 1, "still.glb: has no skeleton")):
            with self.subTest(words):
                done = self.sinew("pose", *words, "-o", "out.obj", status=status)
                self.assertIn(message, done.stderr)
        self.assertEqual(list(self.folder.glob("out*")), [])

    def test_without_egl_or_a_driver_the_gpu_says_what_is_missing(self):
        (self.folder / "libEGL.so.1").write_bytes(b"")
        for change, message in (({"LD_LIBRARY_PATH": str(self.folder)}, "needs libEGL.so.1"),
                                ({"__EGL_VENDOR_LIBRARY_FILENAMES": ""}, "needs an EGL driver")):
            words, environment = ("pose", "prism.glb", "-o", "out.obj"), os.environ | change
            self.sinew(*words, env=environment)
            done = self.sinew(*words, "--device", "gpu", env=environment, status=1)
            self.assertIn(message, done.stderr)


class Crowd(CommandTest):
    def test_it_plays_and_needs_no_library_but_libm(self):
        crowd = BUILD / "examples/crowd"
        self.assertIn("100 walkers", self.run_program(crowd).stdout)
        self.assertNotRegex(self.run_program("ldd", crowd).stdout, "gomp|jansson|assimp|qhull")


if __name__ == "__main__":
    unittest.main()
