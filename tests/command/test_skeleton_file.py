"""The skeleton file, as a person edits it."""

import json
import unittest

import numpy as np
from numpy.testing import assert_allclose

from gltf_file import Gltf
from gltf_scenes import SKELETON
from harness import CommandTest

HAND_WRITTEN = [
    ("Hips", None, [0, 1, 0]), ("LeftUpLeg", "Hips", [.1, .9, 0]),
    ("LeftLeg", "LeftUpLeg", [.1, .5, 0]), ("LeftFoot", "LeftLeg", [.1, .1, 0]),
    ("Spine", "Hips", [0, 1.2, 0]), ("Neck", "Spine", [0, 1.5, 0]), ("Head", "Neck", [0, 1.6, 0]),
    ("RightArm", "Spine", [-.2, 1.4, 0]), ("RightForeArm", "RightArm", [-.5, 1.4, 0]),
    ("RightHand", "RightForeArm", [-.7, 1.4, 0]), ("RightHandIndex1", "RightHand", [-.8, 1.4, 0]),
    ("RightHandIndex2", "RightHandIndex1", [-.85, 1.4, 0])]


class SkeletonFile(CommandTest):
    def convert(self, joints, target, status=0, **members):
        document = {"format": "sinew-skeleton", "version": 1, "joints": joints} | members
        (self.folder / "in.json").write_text(json.dumps(document))
        return self.sinew("convert", "in.json", "-o", target, status=status).stderr

    def frames(self, joints):
        self.convert(joints, "out.glb")
        gltf = Gltf(self.folder / "out.glb")
        return {node["name"]: world for node, world in zip(gltf.nodes, gltf.world_matrices())}

    def test_version_1_round_trips_through_gltf(self):
        joints = json.loads(SKELETON)["joints"]
        self.convert(joints, "out.glb")
        self.sinew("convert", "out.glb", "-o", "out.json")
        text = (self.folder / "out.json").read_text()
        self.assertEqual(len(text.splitlines()), 6 + len(joints))
        for before, after in zip(joints, json.loads(text)["joints"], strict=True):
            self.assertEqual(after.keys(), before.keys() | {"rotation"})
            for key, value in before.items():
                if isinstance(value, list):
                    assert_allclose(after[key], value, atol=1e-6)
                else:
                    self.assertEqual(after[key], value)

    def test_moving_a_joint_aims_both_bones_anew_and_keeps_their_roll(self):
        joints = json.loads(SKELETON)["joints"]
        joints[2]["position"] = [1, 2, 2]
        frames = self.frames(joints)
        assert_allclose(frames["shin"][:3, 3], [1, 2, 2], atol=1e-5)
        assert_allclose(frames["thigh"][:3, 1], np.array([0, -1, 1]) / 2 ** .5, atol=1e-5)
        assert_allclose(frames["shin"][:3, 1], np.array([0, -1, -1]) / 2 ** .5, atol=1e-5)
        assert_allclose(frames["thigh"][:3, 0], [1, 0, 0], atol=1e-5)

    def test_names_and_positions_in_any_order_give_axes_that_flex(self):
        frames = self.frames([{"name": name, "parent": parent, "position": position}
                              for name, parent, position in reversed(HAND_WRITTEN)])
        # A positive turn about X takes the bone, Y, toward Z.
        for name, along, toward in [("Hips", [0, 1, 0], [0, 0, 1]), ("Spine", [0, 1, 0], [0, 0, 1]),
                                    ("LeftLeg", [0, -1, 0], [0, 0, -1]),
                                    ("RightForeArm", [-1, 0, 0], [0, 0, 1]),
                                    ("RightHandIndex2", [-1, 0, 0], [0, -1, 0])]:
            assert_allclose(frames[name][:3, 1:3].T, [along, toward], atol=1e-5, err_msg=name)

    def test_a_nameless_chain_flexes_the_way_that_it_is_bent(self):
        frames = self.frames([{"name": "a", "position": [0, 0, 0]},
                              {"name": "b", "parent": "a", "position": [0, 1, 0]},
                              {"name": "c", "parent": "b", "position": [1, 1, 0]}])
        assert_allclose(frames["b"][:3, 1:3].T, [[1, 0, 0], [0, -1, 0]], atol=1e-5)

    def test_slips_get_a_warning(self):
        errors = self.convert([{"name": "a", "position": [0, 0, 0], "tail": "gone", "parnet": "a"}],
                              "out.glb")
        self.assertIn('unknown key "parnet"', errors)
        self.assertIn("no joint is called 'gone'", errors)

    def test_mistakes_are_named(self):
        root = {"name": "a", "position": [0, 0, 0]}
        for joints, members, message in [
            ([root], {"version": 2}, "version 2 is newer"),
            ([root], {"format": "other"}, "is no skeleton file"),
            ([], {}, "has no joints"),
            ([root, root], {}, r"joints\[1\]: joints\[0\] is called 'a' already"),
            ([{"name": "a"}], {}, r'joints\[0\]: "position" is missing'),
            ([root | {"position": [1, 2]}], {}, r"joints\[0\].position: must be an array of 3"),
            ([root | {"parent": "b"}], {}, "the parent of 'a' is 'b', but no joint has that name"),
            ([root | {"parent": "a"}], {}, "is its own ancestor"),
            ([root] * 8193, {}, "the limit is 8192"),
        ]:
            with self.subTest(message):
                self.assertRegex(self.convert(joints, "no.glb", 1, **members), message)

    def test_windows_encodings_and_syntax_errors(self):
        text = SKELETON.replace("base", "bäse").replace("\n", "\r\n")
        for encoding in "utf-16", "utf-8-sig", "cp1252":
            (self.folder / "in.json").write_bytes(text.encode(encoding))
            self.sinew("convert", "in.json", "-o", "out.glb")
            self.assertEqual(Gltf(self.folder / "out.glb").nodes[0]["name"], "bäse")
        for broken, cause in [(SKELETON.replace("false},", "false}"), "line 6"),
                              (SKELETON.replace("false}", "false,\n}"), "no comma after the last"),
                              (SKELETON.replace("false", "NaN"), "must be finite"),
                              (SKELETON.replace("false", "false // why"), "no comments")]:
            (self.folder / "in.json").write_text(broken)
            self.assertIn(cause, self.sinew("convert", "in.json", "-o", "x.glb", status=1).stderr)

    def test_a_stray_byte_spoils_no_other_name(self):
        text = SKELETON.replace("base", "bäse").encode().replace(b"{", b'{"note": "\xff", ', 1)
        (self.folder / "in.json").write_bytes(text)
        self.assertIn("not UTF-8", self.sinew("convert", "in.json", "-o", "out.glb").stderr)
        self.assertEqual(Gltf(self.folder / "out.glb").nodes[0]["name"], "bäse")


if __name__ == "__main__":
    unittest.main()
