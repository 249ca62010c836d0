"""`sinew rig` and `sinew skeleton`, and the habits that every command shares."""

import json
import unittest

import numpy as np

from gltf_file import Gltf
from harness import BUILD, CommandTest

QUICK = ("--resolution", "64", "--no-fingers")


class RigTest(CommandTest):
    def sample(self, name="sample.glb", *flags):
        self.run_program(BUILD / "examples/sample", name, "--detail", "0.4", *flags)
        return name

    def joints(self, name):
        return json.loads((self.folder / name).read_text())["joints"]

    def test_one_command_rigs_animates_and_draws(self):
        self.run_program(BUILD / "examples/walk", "walk.bvh", "1")
        done = self.sinew("rig", self.sample("sample.obj"), "-o", "out.glb", "--preview", "out.png",
                          "--motion", "walk.bvh")
        self.assertRegex(done.stdout, r"sample.obj: a humanoid \(\d+% sure\) with \d+ joints")
        self.assertEqual(done.stderr, "")
        clips = Gltf(self.folder / "out.glb").doc["animations"]
        self.assertEqual([clip["name"] for clip in clips], ["walk"])
        self.assertEqual((self.folder / "out.png").read_bytes()[:4], b"\x89PNG")

    def test_each_naming_scheme(self):
        wanted = {
            "mixamo": ["mixamorig:Hips", "mixamorig:Spine2", "mixamorig:LeftForeArm",
                       "mixamorig:RightToeBase", "mixamorig:LeftHandPinky3"],
            "vrm": ["hips", "upperChest", "leftLowerArm", "rightToes", "leftThumbMetacarpal"],
            "godot": ["Root", "Hips", "UpperChest", "LeftLowerArm", "LeftThumbMetacarpal"],
            "unity": ["Hips", "UpperChest", "RightToes", "LeftThumbIntermediate"],
            "unreal": ["root", "pelvis", "spine_03", "lowerarm_l", "ball_r", "pinky_03_l"],
        }
        self.run_program(BUILD / "examples/sample", "sample.glb")
        for scheme, names in wanted.items():
            self.sinew("skeleton", "sample.glb", "-o", "s.json", "--names", scheme)
            found = [joint["name"] for joint in self.joints("s.json")]
            self.assertEqual(found[0], names[0])
            self.assertLessEqual(set(names), set(found))
            self.assertEqual(len(set(found)), 53 if scheme in ("godot", "unreal") else 52)

    def test_a_lying_character_is_stood_up_by_the_reported_move(self):
        lying = Gltf(self.folder / self.sample())
        upright = lying.positions()
        for node in lying.nodes:
            node["rotation"], node["translation"] = [-0.5 ** 0.5, 0, 0, 0.5 ** 0.5], [4, 5, 6]
        lying.save(self.folder / "lying.glb")

        found = self.report("rig", "lying.glb", "-o", "up.glb", *QUICK)["skeleton"]
        self.assertEqual((found["up"], found["front"]), ([0, 0, -1], [0, 1, 0]))
        np.testing.assert_allclose(found["placement"]["rotation"], [0.5 ** 0.5, 0, 0, 0.5 ** 0.5],
                                   atol=1e-6)
        np.testing.assert_allclose(Gltf(self.folder / "up.glb").positions(), upright, atol=0.04)

        report = self.report("rig", "lying.glb", "-o", "kept.glb", "--keep-placement", *QUICK)
        self.assertIsNone(report["skeleton"]["placement"])
        np.testing.assert_allclose(Gltf(self.folder / "kept.glb").positions(), lying.positions(),
                                   atol=1e-5)

    def test_an_edited_skeleton_goes_back_into_bind(self):
        self.sinew("skeleton", self.sample(), "-o", "s.json", "--names", "vrm",
                   "--marker", "leftLowerLeg=0.1,0.5,0.02", *QUICK)
        file = json.loads((self.folder / "s.json").read_text())
        knee = next(joint for joint in file["joints"] if joint["name"] == "leftLowerLeg")
        np.testing.assert_allclose(knee["position"], [0.1, 0.5, 0.02], atol=1e-5)
        knee["position"][1] = 0.45
        (self.folder / "s.json").write_text(json.dumps(file))
        self.sinew("bind", "sample.glb", "--skeleton", "s.json", "-o", "out.glb")
        np.testing.assert_allclose(Gltf(self.folder / "out.glb").joint_positions()["leftLowerLeg"],
                                   [0.1, 0.45, 0.02], atol=1e-5)

    def test_a_bvh_serves_as_a_template(self):
        self.run_program(BUILD / "examples/walk", "walk.bvh", "1")
        self.sinew("convert", "walk.bvh", "-o", "given.json")
        self.sinew("skeleton", self.sample(), "--body", "walk.bvh", "-o", "fitted.json", *QUICK)
        given, fitted = ([(joint["name"], joint.get("parent")) for joint in self.joints(name)]
                         for name in ("given.json", "fitted.json"))
        self.assertEqual(fitted, given)

    def test_contraction_leaves_the_wanted_number_of_joints(self):
        found = self.report("skeleton", self.sample(), "-o", "s.json", "--body", "free",
                            "--joints", "17", *QUICK)
        self.assertEqual((found["skeleton"]["joints"], len(self.joints("s.json"))), (17, 17))

    def test_the_curve_alone_is_dense_and_spans_the_body(self):
        self.sinew("skeleton", self.sample(), "-o", "curve.json", "--curve", *QUICK)
        points = np.array([joint["position"] for joint in self.joints("curve.json")])
        self.assertGreater(len(points), 150)
        np.testing.assert_allclose([points[:, 1].min(), points[:, 1].max()], [0, 1.76], atol=0.12)

    def test_an_old_rig_is_replaced_with_a_warning(self):
        done = self.sinew("rig", self.sample("rigged.glb", "--rigged"), "-o", "out.glb", *QUICK)
        self.assertIn("is replaced", done.stderr)
        skins = Gltf(self.folder / "out.glb").doc["skins"]
        self.assertEqual([len(skin["joints"]) for skin in skins], [22])

    def test_the_bytes_do_not_depend_on_the_threads(self):
        self.run_program(BUILD / "examples/sample", "sample.glb")
        results = set()
        for threads in (1, 2, 7):
            self.sinew("rig", "sample.glb", "-o", "out.glb", "--threads", threads)
            results.add((self.folder / "out.glb").read_bytes())
        self.assertEqual(len(results), 1)

    def test_the_report_times_the_stages_and_quiet_is_quiet(self):
        seconds = self.report("rig", self.sample(), "-o", "out.glb", *QUICK)["seconds"]
        stages = {"read", "surface", "voxels", "curve", "joints", "weights", "write", "total"}
        self.assertLessEqual(stages, set(seconds))
        done = self.sinew("rig", "out.glb", "-o", "again.glb", "--quiet", *QUICK)
        self.assertEqual(done.stdout + done.stderr, "")

    def test_wrong_usage_gets_a_suggestion_and_status_2(self):
        for words, hint in [
            (["rgi"], "did you mean 'rig'"),
            (["rig", "a.obj", "-o", "b.glb", "--preveiw", "c.png"], "did you mean '--preview'"),
            (["rig", "a.obj", "-o", "b.glb", "--names", "unrael"], "did you mean 'unreal'"),
            (["rig", "a.obj", "-o", "b.glb", "--body", "human"], "did you mean 'humanoid'"),
            (["rig", "a.obj", "-o", "b.glb", "--marker", "leftHand=1,2"], "JOINT=X,Y,Z"),
            (["rig", "a.obj", "-o", "b.glb", "--resolution", "5"], "from 16 to 512"),
            (["rig", "a.obj", "-o", "b.glb", "--joints", "9", "--extract", "thinning"],
             "contraction"),
            (["rig", "a.obj"], "--output is missing"),
            (["skeleton", "-o", "b.json"], "too few files"),
        ]:
            self.assertIn(hint, self.sinew(*words, status=2).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_failure_is_reported_as_json_too(self):
        done = self.sinew("rig", "missing.obj", "-o", "out.glb", "--json", status=1)
        report = json.loads(done.stdout)
        self.assertFalse(report["ok"])
        self.assertIn("missing.obj", report["error"])
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_every_command_has_help_with_examples(self):
        overview = self.sinew("--help").stdout
        for command in "rig skeleton bind animate pose preview convert inspect".split():
            self.assertIn(f"\n  {command} ", overview)
            self.assertIn(f"Examples:\n  sinew {command} ", self.sinew(command, "--help").stdout)


if __name__ == "__main__":
    unittest.main()
