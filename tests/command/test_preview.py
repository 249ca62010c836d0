"""`sinew preview`, `sinew inspect` and the program that writes the samples."""

import struct
import unittest

from harness import BUILD, CommandTest

SAMPLE = BUILD / "examples" / "sample"
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
NOD = """HIERARCHY
ROOT base { OFFSET 0 0 0 CHANNELS 3 Zrotation Xrotation Yrotation
JOINT tip { OFFSET 0 1 0 CHANNELS 3 Zrotation Xrotation Yrotation End Site { OFFSET 0 1 0 } } }
MOTION
Frames: 3
Frame Time: 0.1
0 0 0 0 0 0
0 0 0 30 0 0
0 0 0 60 0 0
"""


class PictureTest(CommandTest):
    def setUp(self):
        super().setUp()
        (self.folder / "flat.obj").write_text(TRIANGLE)
        (self.folder / "nod.bvh").write_text(NOD)

    def rigged(self):
        self.run_program(SAMPLE, "man.glb", "--detail", "0.3", "--rigged")
        return "man.glb"

    def draw(self, *words, output="out.png"):
        drawn = self.report("preview", *words, "-o", output, "--size", "64")["preview"]
        data = (self.folder / output).read_bytes()
        png = data.startswith(b"\x89PNG")
        size = struct.unpack(">II", data[16:24]) if png else struct.unpack("<HH", data[6:10])
        self.assertEqual(size, (drawn["width"], drawn["height"]))
        return drawn | {"data": data}


class Preview(PictureTest):
    def test_it_shows_what_the_file_has(self):
        self.assertEqual(self.draw("flat.obj")["show"], "mesh")
        self.assertEqual(self.draw("nod.bvh")["show"], "skeleton")
        moving = self.draw("nod.bvh", output="nod.GIF")
        self.assertEqual((moving["show"], moving["frames"]), ("motion", 5))

    def test_every_option_changes_the_picture(self):
        man = self.rigged()
        bent = ["--rotate", "leftLowerArm=y:170", "--focus", "leftLowerArm"]
        choices = [[], ["--show", "mesh"], ["--show", "weights"], ["--show", "regions"],
                   ["--show", "regions", "--segment", "grow"], ["--joint", "head"],
                   ["--show", "mesh", "--bones"], ["--wireframe"], ["--zoom", "2"],
                   ["--focus", "leftHand"], ["--view", "back,side"], ["--skeleton", "nod.bvh"],
                   bent, bent + ["--deform", "dqs"]]
        pictures = {self.draw(man, *words)["data"] for words in choices}
        self.assertEqual(len(pictures), len(choices))

    def test_a_strip_has_a_row_a_view_and_a_column_a_frame(self):
        words = ["nod.bvh", "--show", "motion", "--view", "front", "--view", "side"]
        strip = self.draw(*words, "--frames", "5")
        self.assertEqual((strip["height"], strip["width"] % 5, strip["frames"]), (128, 0, 5))

    def test_mistakes_are_explained_and_leave_no_file(self):
        for words, status, message in [
                (["flat.obj", "--show", "skeleton"], 1, "flat.obj: has no skeleton"),
                (["flat.obj", "--show", "weights"], 1, "flat.obj: has no weights"),
                (["flat.obj", "--show", "motion"], 1, "flat.obj: has no clip"),
                (["nod.bvh", "--show", "regions"], 1, "nod.bvh: has no"),
                (["nod.bvh", "--focus", "nose"], 1, "has no joint 'nose'"),
                (["flat.obj", "--view", "front,sidee"], 2, "did you mean 'side'"),
                (["flat.obj", "--size", "9"], 2, "--size"),
                (["flat.obj", "--show", "mesh", "--joint", "a"], 2, "--focus")]:
            with self.subTest(words):
                done = self.sinew("preview", *words, "-o", "out.png", status=status)
                self.assertIn(message, done.stderr)
                self.assertFalse((self.folder / "out.png").exists())
        done = self.sinew("preview", "flat.obj", "-o", "out.jpg", status=2)
        self.assertIn(".png or .gif", done.stderr)


class Inspect(PictureTest):
    def test_a_sound_rig(self):
        report = self.report("inspect", self.rigged())
        self.assertEqual([mesh["name"] for mesh in report["meshes"]], ["body", "face"])
        self.assertEqual(sum(mesh["vertices"] for mesh in report["meshes"]), report["vertices"])
        self.assertEqual(len(report["joints"]), 52)
        self.assertAlmostEqual(report["joints"][0]["position"][1], 0.96, 3)
        self.assertEqual(report["faults"]["unweighted_vertices"], 0)
        self.assertTrue(0.01 < report["skin"]["stretch"] < 0.2)
        text = self.sinew("inspect", "man.glb").stdout
        self.assertRegex(text, r"\n  hips: \d+ vertices\n   spine")

    def test_faults_in_words_and_in_json(self):
        (self.folder / "flat.obj").write_text(TRIANGLE + "f 2 3 1\n")
        faults = {key: n for key, n in self.report("inspect", "flat.obj")["faults"].items() if n}
        self.assertEqual(faults, {"holes": 1, "open_edges": 3, "duplicate_triangles": 1})
        self.assertIn("duplicate triangles: 1", self.sinew("inspect", "flat.obj").stdout)

    def test_a_motion(self):
        report = self.report("inspect", "nod.bvh")
        self.assertIsNone(report["skin"])
        self.assertAlmostEqual(report["clips"][0]["duration"], 0.2, 5)
        self.assertAlmostEqual(report["clips"][0]["fps"], 10, 4)
        self.assertIn("Faults\n  none", self.sinew("inspect", "nod.bvh").stdout)


class Sample(CommandTest):
    def test_the_animal_is_longer_than_tall(self):
        self.run_program(SAMPLE, "fox.obj", "--kind", "animal", "--detail", "0.3", "--bare")
        report = self.report("inspect", "fox.obj")
        low, high = report["box"]["low"], report["box"]["high"]
        self.assertGreater(high[2] - low[2], 1.4 * (high[1] - low[1]))
        self.assertEqual(report["faults"]["open_edges"], 0)

    def test_wrong_usage(self):
        for words in [], ["a.obj", "--kind", "fish"], ["a.obj", "--detail"], ["a.obj", "b.obj"]:
            self.assertIn("usage:", self.run_program(SAMPLE, *words, status=2).stderr)


if __name__ == "__main__":
    unittest.main()
