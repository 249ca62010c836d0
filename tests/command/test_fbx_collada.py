"""FBX and COLLADA from other programs, and COLLADA there and back."""

import unittest
from xml.etree import ElementTree

from numpy.testing import assert_allclose

import foreign_files
import gltf_scenes as scenes
from gltf_file import Gltf
from harness import CommandTest
from mesh_files import png


class Converting(CommandTest):
    def read(self, name, text, *options, status=0):
        (self.folder / name).write_text(text)
        self.errors = self.sinew("convert", name, "-o", "out.glb", *options, status=status).stderr
        return Gltf(self.folder / "out.glb") if status == 0 else None

    def assert_at(self, gltf, name, position, clip=None, time=0):
        assert_allclose(gltf.world_matrices(clip, time)[gltf.node_index(name), :3, 3], position,
                        atol=1e-4, err_msg=name)


class Fbx(Converting):
    def test_pivots_units_and_axes_are_folded_into_the_nodes(self):
        out = self.read("in.fbx", foreign_files.fbx(with_mesh=False))
        self.assertEqual([node["name"] for node in out.nodes if node["name"] != "Armature"],
                         ["arm", "hand", "door", "knob"])
        self.assertEqual(out.doc["animations"][0]["name"], "swing")
        side = 2.54 / 2 ** .5
        for clip in None, 0:
            self.assert_at(out, "hand", [side, 2.54, -side], clip)
            self.assert_at(out, "knob", [5.08, 0, 0], clip)
        self.assert_at(out, "hand", [-side, 2.54, -side], 0, 1)
        self.assert_at(out, "knob", [2.54, 0, -2.54], 0, 1)

    def test_mesh_shape_and_embedded_texture(self):
        out = self.read("in.fbx", foreign_files.fbx())
        assert_allclose(out.positions() / 2.54, [[0, 1, 0], [1, 1, 0], [1, 2, 0], [0, 2, 0]],
                        atol=1e-5)
        self.assertEqual(out.doc["meshes"][0]["extras"]["targetNames"], ["wave"])
        moves = out.accessor(scenes.first_primitive(out)["targets"][0]["POSITION"])
        assert_allclose(moves[:, 1], [0, 0, 2.54, 0], atol=1e-5)
        self.assertEqual(out.view(out.doc["images"][0]["bufferView"]), png())

    def test_textures_obey_the_asset_root(self):
        (self.folder / "model").mkdir()
        (self.folder / "outside.png").write_bytes(png())
        text = foreign_files.fbx(texture="..\\outside.png")
        self.assertNotIn("images", self.read("model/in.fbx", text).doc)
        self.assertIn("outside.png", self.errors)
        self.assertIn("images", self.read("model/in.fbx", text, "--asset-root", ".").doc)

    def test_broken_files_are_refused(self):
        self.read("cut.fbx", foreign_files.fbx()[:900], status=1)
        self.assertIn("cut.fbx: cannot be read as FBX", self.errors)
        self.read("nan.fbx", foreign_files.fbx().replace("a: 0,0,0,100", "a: nan,0,0,100"),
                  status=1)
        self.assertIn("'flag' has a position that is NaN", self.errors)


class Collada(Converting):
    def test_units_axes_polygons_images_and_our_extras(self):
        out = self.read("in.dae", foreign_files.collada())
        points = out.positions()
        assert_allclose(points, [[0, 0, 0], [.5, 1, 0], [1, 0, 0], [.5, 2, 0]], atol=1e-5)
        triangles = out.accessor(scenes.first_primitive(out)["indices"]).reshape(2, 3)
        self.assertEqual(set(triangles[0]) & set(triangles[1]), {1, 3})
        self.assertEqual(out.view(out.doc["images"][0]["bufferView"]), png())
        self.assertEqual(out.doc["materials"][0]["name"], "canvas")
        self.assertEqual(out.doc["meshes"][0]["weights"], [.5])
        assert_allclose(out.accessor(scenes.first_primitive(out)["targets"][0]["POSITION"]),
                        [[0, 0, 0]] * 3 + [[0, .09, 0]], atol=1e-6)
        own = out.nodes[out.node_index("top: 1")]["extras"]["sinew"]
        self.assertEqual(own["role"], "head")
        assert_allclose(own["tail"], [0, .1, 0], atol=1e-6)

    def test_animations_of_single_joints_are_one_clip(self):
        out = self.read("in.dae", foreign_files.collada())
        self.assertEqual(len(out.doc["animations"]), 1)
        self.assert_at(out, "top: 1", [2, 3.5, 0], 0, 2)

    def test_declared_clips_are_cut_from_the_time_line(self):
        out = self.read("in.dae", foreign_files.collada(foreign_files.CLIPS))
        self.assertEqual([clip["name"] for clip in out.doc["animations"]], ["late", "both"])
        self.assert_at(out, "top: 1", [0, 1.5, 0], 0, 0)
        self.assert_at(out, "top: 1", [1, 1.5, 0], 1, 1)

    def test_bad_documents_are_refused(self):
        good = foreign_files.collada()
        entity = '<!DOCTYPE COLLADA [<!ENTITY word "text">]><COLLADA '
        for text, message in [(good[:1500], r"line \d+: broken XML"),
                              (good.replace("<COLLADA ", entity), "DOCTYPE"),
                              (good.replace("<version>1", "<version>2"), "version 2 .* is newer"),
                              ("<COLLADA>" * 1100 + "</COLLADA>" * 1100, "nested")]:
            self.read("bad.dae", text, status=1)
            self.assertRegex(self.errors, "bad.dae: .*" + message)

    def test_a_skin_may_name_a_morph(self):
        self.sinew("convert", scenes.rigged().save(self.folder / "in.glb"), "-o", "plain.dae")
        plain, old = (self.folder / "plain.dae").read_text(), '<skin source="#mesh0'
        self.assertIn(old, plain)
        plain = plain.replace("<controller>", '<controller id="mesh0-morph">')
        out = self.read("in.dae", plain.replace(old, old + "-morph"))
        self.assertEqual(out.doc["meshes"][0]["extras"]["targetNames"], ["bulge"])
        self.assertEqual(list(out.joint_positions()), ["lower", "upper"])

    def test_both_versions_come_back_the_same(self):
        before = scenes.rigged(scenes.AWKWARD_NAMES)
        before.save(self.folder / "in.glb")
        for options, version in ([], "1.5.0"), (["--collada-version", "1.4.1"], "1.4.1"):
            self.sinew("convert", "in.glb", "-o", "out.dae", *options)
            self.assertEqual(ElementTree.parse(self.folder / "out.dae").getroot().get("version"),
                             version)
            self.sinew("convert", "out.dae", "-o", "out.glb")
            after = Gltf(self.folder / "out.glb")
            self.assertEqual(tuple(after.joint_positions()), scenes.AWKWARD_NAMES)
            self.assertEqual([clip["name"] for clip in after.doc["animations"]], ["bend", "hop"])
            self.assertEqual(after.view(after.doc["images"][0]["bufferView"]), png())
            primitive = scenes.first_primitive(after)
            for clip, time in (None, 0), (0, 1), (1, .5):
                assert_allclose(after.positions(clip, time), before.positions(clip, time),
                                atol=1e-5)
            self.assertEqual(primitive["attributes"].keys(),
                             scenes.first_primitive(before)["attributes"].keys())
            for index, values in [(primitive["indices"], scenes.TRIANGLES.reshape(-1, 1)),
                                  (primitive["attributes"]["TEXCOORD_0"], scenes.UVS),
                                  (primitive["targets"][0]["POSITION"], scenes.BULGE)]:
                assert_allclose(after.accessor(index), values, atol=1e-6)


if __name__ == "__main__":
    unittest.main()
