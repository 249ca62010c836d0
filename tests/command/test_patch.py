"""`sinew pose --deform patch`, on a textured tube of two groups that is rigged by `bind`."""

import math
import unittest
from collections import Counter

import numpy as np
from gltf_file import Gltf
from harness import CommandTest

AROUND, RINGS = 16, 25
SKELETON = """HIERARCHY
ROOT upper { OFFSET 0 0 0 CHANNELS 3 Xrotation Yrotation Zrotation
  JOINT lower { OFFSET 0 4 0 CHANNELS 3 Xrotation Yrotation Zrotation
    End Site { OFFSET 0 4 0 } } }
MOTION
Frames: 1
Frame Time: 0.1
0 0 0 0 0 0
"""


def tube(groups_meet):
    """Closed, from y = 0 to 8, with a UV seam. Its v is y / 8, and its red is that too."""
    lines = ["mtllib tube.mtl"]
    for ring in range(RINGS):
        share = ring / (RINGS - 1)
        for k in range(AROUND):
            angle = 2 * math.pi * k / AROUND
            x, z = math.sin(angle), math.cos(angle)
            lines += [f"v {x:.6f} {8 * share:.6f} {z:.6f} {share:.6f} 0 0", f"vn {x:.6f} 0 {z:.6f}"]
        lines += [f"vt {k / AROUND} {share:.6f}" for k in range(AROUND + 1)]

    def corner(ring, k):
        vertex = ring * AROUND + k % AROUND + 1
        return f"{vertex}/{ring * (AROUND + 1) + k + 1}/{vertex}"

    lines += ["g sleeve", "usemtl cloth", "f " + " ".join(corner(0, -k % AROUND)
                                                          for k in range(AROUND))]
    for ring in range(RINGS - 1):
        if ring == groups_meet:
            lines += ["g arm", "usemtl skin"]
        lines += [f"f {corner(ring, k)} {corner(ring, k + 1)} {corner(ring + 1, k + 1)} "
                  f"{corner(ring + 1, k)}" for k in range(AROUND)]
    lines.append("f " + " ".join(corner(RINGS - 1, k) for k in range(AROUND)))
    return "\n".join(lines) + "\n"


def primitives(path):
    """The material's name, the triangles and the attributes of each."""
    model = Gltf(path)
    return [(model.doc["materials"][primitive["material"]]["name"],
             model.accessor(primitive["indices"]).reshape(-1, 3).astype(int),
             {name: model.accessor(index) for name, index in primitive["attributes"].items()})
            for mesh in model.doc["meshes"] for primitive in mesh["primitives"]]


def corners(path, name="POSITION"):
    return np.concatenate([values[name][triangles] for _, triangles, values in primitives(path)])


class Patches(CommandTest):
    def make_tube(self, groups_meet=12):
        (self.folder / "tube.obj").write_text(tube(groups_meet))
        (self.folder / "tube.mtl").write_text("newmtl cloth\nKd 0 0 1\nnewmtl skin\nKd 1 1 0\n")
        (self.folder / "bones.bvh").write_text(SKELETON)
        self.sinew("bind", "tube.obj", "--skeleton", "bones.bvh", "-o", "tube.glb")

    def pose(self, *options, turn="lower=x:90"):
        return self.report("pose", "tube.glb", "--deform", "patch", "--rotate", turn, "-o",
                           "posed.glb", *options)

    def assert_closed(self):
        edges = Counter((tuple(triangle[k]), tuple(triangle[k - 1]))
                        for triangle in corners(self.folder / "posed.glb") for k in range(3))
        self.assertEqual(set(edges.values()), {1})
        self.assertEqual(set(edges), {(b, a) for a, b in edges})

    def test_the_file_is_closed_across_seams_and_keeps_its_volume(self):
        self.make_tube()
        for options in ([], ["--parts", "weights"], ["--segment", "planes"], ["--device", "gpu"]):
            with self.subTest(options):
                report = self.pose(*options)
                self.assert_closed()
                self.assertLess(abs(report["volume_change_percent"]), 0.1)
                self.assertEqual(report["patch"]["joint"], "lower")
                self.assertLess(abs(report["patch"]["joint_volume_change_percent"]), 0.1)
                self.assertGreater(report["patch"]["vertices"]["front"], 10)
                curvature = report["patch"]["curvature_degrees"]
                self.assertAlmostEqual(curvature["rest"], 360 / AROUND, delta=0.5)
                self.assertAlmostEqual(curvature["parts"], curvature["rest"], delta=0.5)

    def test_deeper_arcs_lose_more_volume(self):
        self.make_tube()
        changes = [self.pose("--arc", arc, "--free-volume")["volume_change_percent"]
                   for arc in ("reduced", "intersection", "mean", "in-between")]
        self.assertEqual(changes, sorted(set(changes), reverse=True))
        self.assertLess(changes[0], -0.5)

    def test_uvs_colours_and_materials_are_carried_onto_the_patch(self):
        self.make_tube()
        self.pose("--free-volume")
        path = self.folder / "posed.glb"
        uvs, positions = corners(path, "TEXCOORD_0"), corners(path)
        # Away from the caps, no triangle straddles the seam.
        heights = 1 - uvs[:, :, 1]
        self.assertLess(np.ptp(uvs[np.ptp(heights, axis=1) > 0][:, :, 0], axis=1).max(), 0.07)
        in_front = (positions[:, :, 1] > 4.1) & (positions[:, :, 2] < -0.1)
        self.assertGreater(in_front.sum(), 50)
        np.testing.assert_allclose(heights[in_front], 0.5, atol=0.02)
        reds = corners(path, "COLOR_0")[:, :, 0]
        self.assertLess(np.ptp(reds[in_front]), 0.03)
        self.assertLess(reds[heights < 0.4].max(), reds[in_front].min())
        self.assertLess(reds[in_front].max(), reds[heights > 0.6].min())
        for name, triangles, values in primitives(path):
            heights = 1 - values["TEXCOORD_0"][triangles][:, :, 1]
            self.assertTrue(heights.max() < 0.501 if name == "cloth" else heights.min() > 0.499)
            np.testing.assert_allclose(np.linalg.norm(values["NORMAL"], axis=1), 1, atol=1e-4)

    def test_the_groups_of_the_file_can_be_the_parts(self):
        self.make_tube(groups_meet=13)
        for parts, height in (("file", 13 / 24), ("weights", 0.5)):
            self.pose("--parts", parts)
            self.assert_closed()
            heights, counts = np.unique(corners(self.folder / "posed.glb", "TEXCOORD_0")[:, :, 1]
                                        .round(2), return_counts=True)
            self.assertAlmostEqual(1 - heights[counts.argmax()], height, delta=0.011)

    def test_a_twist_beyond_half_a_turn_goes_the_long_way(self):
        self.make_tube()
        short, long = (self.pose(turn=f"lower=y:{degrees}")["patch"]["vertices"]
                       for degrees in (-60, 300))
        self.assert_closed()
        self.assertEqual(long["front"], 0)
        self.assertGreater(long["blended"], 1.5 * short["blended"])

    def test_options_that_contradict_each_other_are_refused(self):
        self.make_tube()
        done = self.sinew("pose", "tube.glb", "--deform", "patch", "--parts", "weights",
                          "--segment", "grow", "-o", "posed.glb", status=2)
        self.assertIn("--segment does not go with --parts weights", done.stderr)


if __name__ == "__main__":
    unittest.main()
