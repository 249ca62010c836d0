"""sinew bind, as users call it."""

import unittest

import numpy as np

from gltf_file import Gltf
from harness import BUILD, CommandTest


class BindTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_program(BUILD / "examples/sample", "body.glb", "--detail", "0.4", "--rigged")

    def weights(self, name):
        file = Gltf(self.folder / name)
        return np.concatenate([file.dense_weights(*vertices) for vertices in file.vertex_sets()])

    def test_new_weights_move_nothing(self):
        report = self.report("bind", "body.glb", "-o", "bound.glb", "--influences", "2")
        self.assertEqual((report["weights"], report["influences"]), ("auto", 2))
        before, after = Gltf(self.folder / "body.glb"), Gltf(self.folder / "bound.glb")
        np.testing.assert_allclose(after.positions(), before.positions(), atol=1e-5)
        weights = self.weights("bound.glb")
        np.testing.assert_allclose(weights.sum(1), 1, atol=1e-6)
        self.assertEqual((weights > 0).sum(1).max(), 2)

    def test_each_option_changes_the_weights(self):
        choices = ["", "--segment nearest", "--segment visible", "--segment grow",
                   "--segment planes", "--weights rigid", "--weights geodesic",
                   "--weights gaussian",
                   "--weights gaussian --gaussian-width 0.5",
                   "--weights gaussian --gaussian-width 0.5 --gaussian-depth 2",
                   "--weights atlas", "--weights atlas --distance euclidean",
                   "--weights atlas --distance harmonic", "--weights atlas --falloff linear",
                   "--softness 1", "--softness leftLowerArm=1", "--exclude *Toes"]
        seen = {}
        for choice in choices:
            self.sinew("bind", "body.glb", "-o", "bound.glb", *choice.split())
            self.assertEqual(seen.setdefault(self.weights("bound.glb").tobytes(), choice), choice)

    def test_a_bare_mesh_takes_a_skeleton_file_or_a_bodys_weights(self):
        self.run_program(BUILD / "examples/sample", "bare.glb", "--detail", "0.4")
        self.sinew("convert", "body.glb", "-o", "bones.json")
        self.sinew("bind", "bare.glb", "--skeleton", "bones.json", "-o", "bound.glb")
        self.sinew("bind", "bare.glb", "--from", "bound.glb", "-o", "copy.glb")
        bound, copy = self.weights("bound.glb"), self.weights("copy.glb")
        self.assertGreater((bound.max(0) > 0).sum(), 20)
        self.assertLess(np.abs(bound - copy).sum(1).mean(), 0.01)

    def test_twist_joints_are_added_and_take_weight(self):
        plain = self.report("bind", "body.glb", "-o", "plain.glb")
        twisted = self.report("bind", "body.glb", "-o", "twisted.glb", "--twist-joints", "1")
        self.assertGreater(twisted["joints"], plain["joints"])
        self.assertGreater((self.weights("twisted.glb").max(0) > 0).sum(),
                           (self.weights("plain.glb").max(0) > 0).sum())

    def test_mistakes_are_explained_and_leave_no_output(self):
        self.run_program(BUILD / "examples/sample", "bare.glb", "--detail", "0.25")
        cases = [("bare.glb", 1, "bare.glb: has no skeleton"),
                 ("body.glb --from bare.glb", 1, "bare.glb: holds no skeleton"),
                 ("body.glb --softness elbow=1", 1, "no joint 'elbow'"),
                 ("body.glb --exclude *", 1, "no joint is left"),
                 ("body.glb --softness 0", 2, "from 0.01 to 10"),
                 ("body.glb --influences 9", 2, "influences"),
                 ("bare.glb --from body.glb --weights atlas", 2, "does not go with --weights"),
                 ("body.glb --falloff linear", 2, "only applies to --weights atlas")]
        for words, status, cause in cases:
            with self.subTest(words):
                done = self.sinew("bind", *words.split(), "-o", "out.glb", status=status)
                self.assertIn(cause, done.stderr)
                self.assertFalse((self.folder / "out.glb").exists())

    def test_a_pattern_that_matches_nothing_is_reported(self):
        done = self.sinew("bind", "body.glb", "-o", "out.glb", "--exclude", "wing*")
        self.assertIn("matches 'wing*'", done.stderr)


if __name__ == "__main__":
    unittest.main()
