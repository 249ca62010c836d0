"""glTF in and out: every way of storing a mesh, what survives, and what is refused."""

import struct
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import gltf_scenes as scenes
from gltf_file import Gltf
from gltf_scenes import POINTS, TRIANGLES, first_primitive
from harness import CommandTest
from mesh_files import png


class GltfTest(CommandTest):
    def convert(self, gltf, source="in.glb", target="out.glb", command="convert"):
        self.done = self.sinew(command, gltf.save(self.folder / source), "-o", target)
        return Gltf(self.folder / target)

    def refuse(self, gltf, message):
        data = gltf if isinstance(gltf, bytes) else gltf.encode()
        (self.folder / "bad.glb").write_bytes(data)
        errors = self.sinew("convert", "bad.glb", "-o", "no.glb", status=1).stderr
        self.assertRegex(errors, "bad.glb: .*" + message)
        self.assertFalse((self.folder / "no.glb").exists())


def attribute(gltf, name):
    return gltf.accessor(first_primitive(gltf)["attributes"][name])


def triangles(gltf):
    return gltf.accessor(first_primitive(gltf)["indices"]).reshape(-1, 3)


class Reading(GltfTest):
    def test_all_containers_give_the_same_bytes(self):
        first = self.convert(scenes.rigged())
        self.assertEqual(self.convert(scenes.rigged(), "data_uri.gltf").encode(), first.encode())
        self.sinew("convert", "out.glb", "-o", "löse files.gltf")
        self.assertEqual([file.read_bytes() for file in self.folder.glob("*.png")], [png()])
        self.sinew("convert", "löse files.gltf", "-o", "again.glb")
        self.assertEqual(Gltf(self.folder / "again.glb").encode(), first.encode())

    def test_quantised_interleaved_and_sparse_accessors(self):
        out = self.convert(scenes.packed())
        assert_array_equal(out.positions(), POINTS)
        assert_allclose(attribute(out, "NORMAL"), scenes.NORMALS, atol=.005)
        target = first_primitive(out)["targets"][0]
        assert_array_equal(out.accessor(target["POSITION"]), scenes.BULGE)
        self.assertNotIn("extensionsRequired", out.doc)

    def test_strips_fans_and_loops_become_lists_over_one_vertex_set(self):
        out = self.convert(scenes.every_mode())
        primitives = out.doc["meshes"][0]["primitives"]
        self.assertEqual([p.get("mode", 4) for p in primitives], [0, 1, 1, 1, 4, 4, 4])
        self.assertEqual(["".join(map(str, out.accessor(p["indices"]).flat)) for p in primitives],
                         ["01234", "0123", "0112233440", "01122334", "012", "012132234",
                          "120230340"])
        self.assertEqual(len(out.vertex_sets()), 1)

    def test_mirrors_and_instances_are_placed_and_face_outward(self):
        self.sinew("convert", scenes.instanced().save(self.folder / "in.glb"), "-o", "flat.ply")
        self.sinew("convert", "flat.ply", "-o", "flat.glb")
        flat = Gltf(self.folder / "flat.glb")
        self.assertEqual(sorted(flat.positions().reshape(4, 20, 3)[..., 0].mean(1)), [0, 3, 6, 9])
        self.assertAlmostEqual(np.linalg.det(flat.positions()[triangles(flat)]).sum() / 6, 4 * 4)

    def test_meshopt_compression(self):
        out = self.convert(scenes.meshopt_compressed())
        assert_array_equal(out.positions(), POINTS)
        assert_array_equal(np.sort(triangles(out)), np.sort(TRIANGLES))
        self.assertNotIn("extensionsUsed", out.doc)

    def test_draco_compression(self):
        out = self.convert(scenes.draco_compressed())
        assert_array_equal(attribute(out, "POSITION"), POINTS)
        assert_array_equal(attribute(out, "TEXCOORD_0"), scenes.UVS)
        assert_array_equal(attribute(out, "JOINTS_0"), scenes.JOINTS)
        assert_allclose(attribute(out, "WEIGHTS_0"), scenes.WEIGHTS, atol=1e-6)
        assert_array_equal(triangles(out), TRIANGLES)
        self.assertNotIn("draco", str(out.doc))

    def test_a_texture_outside_the_folder_is_left_out_unless_allowed(self):
        (self.folder / "model").mkdir()
        (self.folder / "my skin.png").write_bytes(png((1, 2, 3)))
        gltf = scenes.rigged()
        gltf.doc["images"] = [{"uri": "../my%20skin.png"}]
        out = self.convert(gltf, "model/in.gltf")
        self.assertIn("my skin.png", self.done.stderr)
        self.assertNotIn("baseColorTexture", str(out.doc["materials"]))
        self.assertNotIn(png((1, 2, 3)), out.blob)
        self.sinew("convert", "model/in.gltf", "-o", "out.glb", "--asset-root", ".")
        self.assertIn(png((1, 2, 3)), Gltf(self.folder / "out.glb").blob)

    def test_version_1_of_our_extras_round_trips_and_a_newer_one_is_refused(self):
        gltf = scenes.rigged()
        own = {"version": 1, "role": "head", "tail": [0, 2, 0], "deforms": False, "twistSource": 2,
               "twistShare": 0.5}
        gltf.nodes[1]["extras"] = {"sinew": own, "theirs": 1}
        gltf.doc["animations"][0]["extras"] = {"sinew": {"version": 1, "frameTime": 0.04}}
        out = self.convert(gltf)
        self.assertEqual(out.nodes[1]["extras"], gltf.nodes[1]["extras"])
        self.assertEqual(out.doc["animations"][0]["extras"], gltf.doc["animations"][0]["extras"])
        own["version"] = 2
        self.refuse(gltf, r"nodes\[1\].extras.sinew: version 2 is newer")


class Survival(GltfTest):
    def check_decorations(self, before, after):
        for name in ("extras", "extensions", "extensionsUsed", "cameras", "samplers", "textures",
                     "materials"):
            self.assertEqual(after.doc[name], before.doc[name])
        for name in ("scenes", "nodes", "meshes", "images"):
            self.assertEqual(after.doc[name][0]["extras"], before.doc[name][0]["extras"])
        self.assertEqual(first_primitive(after)["extras"], first_primitive(before)["extras"])
        self.assertEqual(after.doc["asset"]["copyright"], "nobody")
        notes = after.doc["extensions"]["ACME_notes"]
        assert_array_equal(after.accessor(notes["accessor"]).ravel(), [7, 8, 9])
        self.assertEqual(after.view(notes["bufferView"]), b"private")
        for name in ("camera", "lamp", "spare"):
            index = before.node_index(name)
            self.assertEqual(after.node_index(name), index)
            assert_allclose(after.world_matrices()[index], before.world_matrices()[index])
        self.assertEqual(after.nodes[after.node_index("camera")]["camera"], 0)
        self.assertEqual(after.doc["scenes"][1], before.doc["scenes"][1])
        spare = after.nodes[after.node_index("spare")]
        self.assertEqual(after.doc["meshes"][spare["mesh"]]["name"], "prop")
        for name in ("POSITION", "NORMAL", "TEXCOORD_0"):
            assert_array_equal(attribute(after, name), attribute(before, name))
        assert_array_equal(triangles(after), TRIANGLES)
        assert_array_equal(after.accessor(first_primitive(after)["targets"][0]["POSITION"]),
                           scenes.BULGE)

    def channels(self, gltf):
        return {(clip["name"], str(sorted(channel["target"].items()))): (
            channel.get("extras"), sampler.get("extras"), sampler.get("interpolation", "LINEAR"),
            gltf.accessor(sampler["input"]).tolist(), gltf.accessor(sampler["output"]).tolist())
            for clip in gltf.doc["animations"] for channel in clip["channels"]
            for sampler in [clip["samplers"][channel["sampler"]]]}

    def test_convert_keeps_everything_and_is_then_stable(self):
        before = scenes.decorated()
        after = self.convert(before)
        self.check_decorations(before, after)
        self.assertEqual(after.nodes, before.nodes)
        self.assertEqual(self.channels(after), self.channels(before))
        twice = self.convert(after)
        self.assertEqual(self.convert(twice).encode(), twice.encode())

    def test_bind_keeps_nodes_and_clips(self):
        before = scenes.decorated()
        after = self.convert(before, command="bind")
        self.check_decorations(before, after)
        self.assertEqual(after.nodes, before.nodes)
        self.assertEqual(self.channels(after), self.channels(before))
        self.assertEqual(after.doc["skins"][0]["extras"], before.doc["skins"][0]["extras"])

    def test_rig_keeps_all_but_the_old_rig(self):
        before = scenes.decorated()
        errors = self.sinew("rig", before.save(self.folder / "in.glb"), "-o", "out.glb", "--body",
                            "free", "--keep-placement").stderr
        after = Gltf(self.folder / "out.glb")
        self.check_decorations(before, after)
        self.assertRegex(errors, "replaced nodes")
        self.assertEqual(after.nodes[1], {})
        self.assertEqual([channel["target"]["path"] for clip in after.doc["animations"]
                          for channel in clip["channels"]], ["pointer", "weights"])


def changed(gltf, path, value):
    """The document with the value at a path such as "nodes/0/mesh" replaced."""
    *steps, last = [int(step) if step.isdigit() else step for step in path.split("/")]
    owner = gltf.doc
    for step in steps:
        owner = owner[step]
    owner[last] = value
    return gltf


class Refusals(GltfTest):
    def test_wrong_members_are_named(self):
        for path, value, message in [
            ("asset/version", "1.0", "is glTF 1.0"),
            ("accessors/0/count", 21, r"accessors\[0\]: claims 21 elements"),
            ("accessors/0/count", -1, r"accessors\[0\].count: must be a whole number"),
            ("accessors/0/byteOffset", 2 ** 32 - 4, r"accessors\[0\]: claims"),
            ("accessors/0/componentType", 5124, "unknown componentType"),
            ("accessors/0/type", "VEC2", "POSITION: needs 3 numbers"),
            ("accessors/2/count", 19, "NORMAL has 19 elements for 20 vertices"),
            ("bufferViews/0/byteLength", 10 ** 6, r"bufferViews\[0\]: .* outside a buffer"),
            ("bufferViews/0/byteStride", 8, "overlap"),
            ("buffers", [{"byteLength": 10 ** 6}], r"buffers\[0\]: is cut off"),
            ("buffers", [{"byteLength": 9, "uri": "gone.bin"}], "gone.bin"),
            ("meshes/0/primitives/0/material", 1, "material: index 1 is out of range"),
            ("nodes/0/translation", [1e39, 0, 0], r"translation\[0\]: must be within"),
            ("nodes/0/children", [1], "is a child of node 0 already"),
            ("nodes/1/children", [2], "is its own ancestor"),
            ("skins/0/joints", [2], "names joint 1, but skin 0 has only 1"),
            ("scenes/0/nodes", [7], r"scenes\[0\].nodes\[0\]: index 7"),
            ("animations/1/samplers/0/output", 0, "has 60 output values where its keys need 9"),
        ]:
            with self.subTest(path=path):
                self.refuse(changed(scenes.rigged(), path, value), message)

    def test_wrong_data_is_named(self):
        for offset, data, message in [(16, struct.pack("<f", np.nan), "element 1 is not a number"),
                                      (0, struct.pack("<f", np.inf), "element 0 is infinite"),
                                      (242, struct.pack("<H", 20), "holds the index 20")]:
            gltf = scenes.column()
            gltf.blob = gltf.blob[:offset] + data + gltf.blob[offset + len(data):]
            self.refuse(gltf, message)
        gltf = scenes.rigged()
        self.refuse(changed(gltf, "animations/0/samplers/0/input", gltf.add_accessor([1, 0])),
                    "key 1 is earlier")
        self.refuse(changed(scenes.packed(), "accessors/4/sparse/count", 5), "claims 5 elements")

    def test_cut_off_files(self):
        whole = scenes.rigged().encode()
        for size in (10, 30, len(whole) - 4):
            self.refuse(whole[:size], "cut off")

    def test_an_empty_mesh_does_not_hide_the_real_one(self):
        gltf = scenes.column()
        gltf.doc["meshes"].append({"primitives": []})
        gltf.doc["nodes"].append({"mesh": len(gltf.doc["meshes"]) - 1})
        gltf.doc["scenes"].insert(0, {"nodes": [len(gltf.doc["nodes"]) - 1]})
        gltf.save(self.folder / "in.glb")
        self.assertRegex(self.sinew("inspect", "in.glb").stdout, r"in.glb: [1-9]\d* vertices")

    def test_broken_compression(self):
        place = "bufferViews/0/extensions/EXT_meshopt_compression/"
        self.refuse(changed(scenes.meshopt_compressed(), place + "byteLength", 40), "is broken")
        self.refuse(changed(scenes.meshopt_compressed(), place + "byteStride", 6), "do not suit")
        self.refuse(changed(scenes.meshopt_compressed(), place + "count", 2 ** 31), "limit")
        gltf = scenes.draco_compressed()
        gltf.doc["bufferViews"][-1]["byteLength"] = 200
        self.refuse(gltf, "draco_mesh_compression: the data is broken")

    def test_limits_hold_for_accessors_without_data(self):
        for count, message in (10 ** 9, "vertices; the limit is"), (4 * 10 ** 7, "would unpack"):
            empty = {"componentType": 5126, "count": count, "type": "VEC3"}
            self.refuse(changed(scenes.column(), "accessors/0", empty), message)
        chain = [{"children": [n + 1]} for n in range(2000)] + [{"mesh": 0}]
        self.refuse(changed(scenes.column(), "nodes", chain), "nested deeper")


if __name__ == "__main__":
    unittest.main()
