"""OBJ, PLY, STL and OFF, judged by the glTF that `sinew convert` makes of them."""

import unittest

import mesh_files as files
import numpy as np
from gltf_file import Gltf
from harness import CommandTest

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"


def linear(srgb):
    srgb = np.array(srgb) / 255
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def primitives(gltf):
    return [primitive for mesh in gltf.doc["meshes"] for primitive in mesh["primitives"]]


def attribute(gltf, name, primitive=0):
    return gltf.accessor(primitives(gltf)[primitive]["attributes"][name])


def indices(gltf, primitive=0):
    return gltf.accessor(primitives(gltf)[primitive]["indices"]).ravel().tolist()


class MeshFormats(CommandTest):
    def setUp(self):
        super().setUp()
        (self.folder / "prism.mtl").write_text(files.MTL)
        (self.folder / "skin.png").write_bytes(files.png())

    def convert(self, name, data=None):
        if data is not None:
            (self.folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        self.warnings = self.report("convert", name, "-o", "out.glb")["warnings"]
        return Gltf(self.folder / "out.glb")

    def assert_is_prism(self, gltf, ordered=True):
        a, b, c = np.concatenate([
            attribute(gltf, "POSITION", p)[indices(gltf, p)].reshape(-1, 3, 3)
            for p, primitive in enumerate(primitives(gltf)) if primitive.get("mode", 4) == 4
        ]).transpose(1, 0, 2)
        self.assertAlmostEqual(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2, files.AREA)
        self.assertAlmostEqual((np.cross(a, b) * c).sum() / 6, files.VOLUME)
        if ordered:
            np.testing.assert_array_equal(attribute(gltf, "POSITION")[:12], files.POSITIONS)

    def assert_has_all_attributes(self, gltf):
        np.testing.assert_allclose(attribute(gltf, "NORMAL"), files.NORMALS, atol=1e-6)
        np.testing.assert_allclose(attribute(gltf, "TEXCOORD_0"),
                                   [(u, 1 - v) for u, v in files.UVS], atol=1e-6)
        np.testing.assert_allclose(attribute(gltf, "COLOR_0"), linear(files.COLORS), atol=1e-5)

    def test_every_spelling_gives_the_same_surface(self):
        for name, data in files.every_spelling().items():
            with self.subTest(name):
                gltf = self.convert(name, data)
                self.assert_is_prism(gltf, ordered=not name.endswith(".stl"))
                self.assertEqual(len(self.warnings), name == "extras.obj", self.warnings)
                if name.startswith(("rich", "textured")):
                    self.assert_has_all_attributes(gltf)

    def test_text_from_any_editor_gives_the_same_bytes(self):
        texts = {"a.obj": files.obj(), "a.ply": files.ply().decode(), "a.off": files.off(),
                 "a.stl": files.text_stl().replace(" prism", "")}
        for name, text in texts.items():
            wanted = self.convert(name, text)
            for data in (text.replace("\n", "\r\n").encode("utf-16"), text.encode("utf-16-be"),
                         text.replace("\n", "\r").encode("utf-8-sig"), text.upper(), text.rstrip(),
                         text.replace(" ", " \t").replace("\n", " \n\n").replace("1.5", "+15E-1")):
                with self.subTest(name, data=data[:30]):
                    gltf = self.convert(name[:2] + name[2:].upper(), data)
                    self.assertEqual((gltf.doc, gltf.blob), (wanted.doc, wanted.blob))

    def test_content_tells_the_format_when_the_extension_does_not(self):
        for name, data in (("a", files.obj()), ("b.txt", files.text_stl()), ("c.obj", files.ply()),
                           ("d.ply", files.binary_stl()), ("e.stl", files.off())):
            self.assert_is_prism(self.convert(name, data), ordered=False)

    def test_a_split_vertex_keeps_its_place_and_equal_values_split_none(self):
        gltf = self.convert("a.obj", SQUARE + "vt 0 1\nvt 1 1\nvt -0 1\nv 9 9 9\n"
                            "f 3/1 1/1 2/1\nf 1/3 3/2 4/1\nf 3/2 2/3 4/3\n")
        self.assertEqual(indices(gltf), [2, 0, 1, 0, 5, 3, 5, 1, 3])
        self.assertEqual(attribute(gltf, "POSITION")[4:].tolist(), [[9, 9, 9], [1, 1, 0]])
        self.assertEqual(attribute(gltf, "TEXCOORD_0")[:, 0].tolist(), [0, 0, 0, 0, 0, 1])

    def test_missing_and_unscaled_normals_become_unit_normals(self):
        gltf = self.convert("a.obj", SQUARE + "vn 0 0 5\nvn 0 0 0\nf 1//1 2//2 3\nf 1//1 3 4\n")
        self.assertEqual(attribute(gltf, "NORMAL").tolist(), [[0, 0, 1]] * 4)

    def test_colours_of_faces_and_of_zbrush(self):
        gltf = self.convert("a.off", "OFF\n4 2 0\n" + SQUARE.replace("v ", "")
                            + "3 0 1 2 255 0 0\n3 0 2 3 0 0 255\n")
        self.assertEqual(attribute(gltf, "COLOR_0")[indices(gltf)].tolist(),
                         [[1, 0, 0]] * 3 + [[0, 0, 1]] * 3)
        gltf = self.convert("a.obj", SQUARE + "#MRGB ffff0000ff00FF00\n#MRGB ff0000ff\nf 1 2 3 4\n")
        self.assertEqual(attribute(gltf, "COLOR_0").tolist(),
                         [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]])

    def test_objects_become_meshes_unless_they_share_vertices(self):
        for keyword in "og":
            gltf = self.convert("a.obj", f"{SQUARE}{keyword} left arm\nf 1 2 3\nl 1 2 3\n"
                                f"{SQUARE}{keyword} t\xeate\nf -3 -2 -1\n".encode("cp1252"))
            self.assertEqual([node["name"] for node in gltf.nodes], ["left arm", "t\xeate"])
            self.assertEqual([indices(gltf, p) for p in range(3)],
                             [[0, 1, 2], [0, 1, 1, 2], [0, 1, 2]])
            np.testing.assert_array_equal(gltf.positions()[:4], gltf.positions()[4:])
        gltf = self.convert("a.obj", SQUARE + "g x\nf 1 2 3\ng y\nf 1 3 4\ng x\nf 3 2 1\n")
        self.assertEqual([node["name"] for node in gltf.nodes], ["a"])
        self.assertEqual([indices(gltf, p) for p in range(2)], [[0, 1, 2, 2, 1, 0], [0, 2, 3]])

    def assert_has_both_materials(self, gltf):
        skin, glass = gltf.doc["materials"]
        self.assertEqual([primitive["material"] for primitive in primitives(gltf)], [0, 1])
        self.assertEqual(skin["pbrMetallicRoughness"]["baseColorFactor"], [0.5, 0.25, 1, 1])
        self.assertEqual(skin["pbrMetallicRoughness"]["roughnessFactor"], 0.5)
        self.assertEqual(glass["pbrMetallicRoughness"]["baseColorFactor"], [1, 1, 1, 0.5])
        self.assertEqual((glass["name"], glass["alphaMode"], glass["emissiveFactor"]),
                         ("glass", "BLEND", [0.125] * 3))
        self.assertTrue("baseColorTexture" in skin["pbrMetallicRoughness"])
        self.assertTrue("normalTexture" in glass)
        self.assertEqual([gltf.view(image["bufferView"]) for image in gltf.doc["images"]],
                         [files.png()])

    def test_obj_and_ply_come_back_as_they_were_written(self):
        self.assert_has_both_materials(self.convert("in.obj", files.textured_obj()))
        (self.folder / "new").mkdir()
        for name in ("new/a b.ply", "new/a b.obj"):
            self.sinew("convert", "in.obj", "-o", name)
            gltf = self.convert(name)
            self.assert_is_prism(gltf)
            self.assert_has_all_attributes(gltf)
            self.assertEqual(len(gltf.doc["images"]), 1)
        self.assert_has_both_materials(gltf)

    def save_prism(self, **node):
        gltf = Gltf()
        gltf.add("materials", name=node["name"])
        gltf.add("meshes", primitives=[{
            "attributes": {"POSITION": gltf.add_accessor(files.POSITIONS)}, "material": 0,
            "indices": gltf.add_accessor(np.ravel(files.TRIANGLES), "u2")}])
        gltf.add("scenes", nodes=[gltf.add("nodes", mesh=0, **node)])
        gltf.save(self.folder / "in.glb")

    def test_a_mirrored_node_is_written_in_its_place_and_facing_outward(self):
        self.save_prism(name="prism", scale=[-1, 1, 1], translation=[0, 4, 0])
        for name in ("a.obj", "a.ply"):
            self.sinew("convert", "in.glb", "-o", name)
            gltf = self.convert(name)
            self.assert_is_prism(gltf, ordered=False)
            self.assertEqual(gltf.positions().tolist(),
                             [[-x, y + 4, z] for x, y, z in files.POSITIONS])

    def test_names_stay_text_in_obj(self):
        self.save_prism(name="a\nv 9 9 9\rmtllib x\u2028f 1 1 1 #\\")
        self.sinew("convert", "in.glb", "-o", "a.obj")
        keywords = [text.split()[0] for text in (self.folder / "a.obj").read_text().splitlines()]
        self.assertEqual(keywords, ["#", "mtllib", "o", *"v" * 12, "usemtl", *"f" * 20])
        self.assert_is_prism(self.convert("a.obj"))
        self.assertEqual(self.warnings, [])


if __name__ == "__main__":
    unittest.main()
