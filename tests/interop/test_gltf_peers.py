"""What sinew writes as glTF, in the Khronos validator, Blender and three.js."""

import unittest

import numpy as np
from numpy.testing import assert_allclose

import foreign_files
import gltf_scenes as scenes
from gltf_file import Gltf
from harness import BUILD, CommandTest
from peers import blender_import, three_pose, validator_issues

ELBOW = "mixamorig:LeftForeArm"


def sloppy():
    """Readable, but wrong for the validator in each way that the writer mends."""
    gltf = scenes.rigged()
    primitive, (bend, hop) = scenes.first_primitive(gltf), gltf.doc["animations"]
    weights = np.array([[.5, .25, .5, 0]] * 19 + [[0] * 4])
    primitive["attributes"] |= {
        "JOINTS_0": gltf.add_accessor([[1, 0, 1, 1]] * 20, "u1"),
        "WEIGHTS_0": gltf.add_accessor(weights), "COLOR_0": gltf.add_accessor(scenes.POINTS),
        "NORMAL": gltf.add_accessor(scenes.BULGE * 3), "TANGENT": gltf.add_accessor(weights)}
    gltf.doc["meshes"][0]["primitives"] += [
        primitive | {"indices": gltf.add_accessor([0, 1], "u2")},
        {"attributes": {"POSITION": 0}, "targets": [{}]}]
    del gltf.nodes[2]["children"]
    gltf.nodes[1] |= {"children": [0], "rotation": [0, 0, 2, 2]}
    gltf.nodes[0]["scale"] = [2, 2, 2]
    gltf.doc["scenes"][0]["nodes"] = [1, 2]
    gltf.doc["skins"][0]["skeleton"] = 1
    scenes.add_channel(gltf, hop, {"node": 1, "path": "rotation"}, [-1, 1, 1], [[0, 0, 3, 4]] * 3)
    scenes.add_channel(gltf, bend, {"node": 1, "path": "rotation"}, [0], [[0, 0, 0, 1]])
    scenes.add_channel(gltf, bend, {"node": 1, "path": "scale"}, [0], [[1, 1, 1]] * 3,
                       interpolation="CUBICSPLINE")
    return gltf


class Validator(CommandTest):
    def test_every_kind_of_input_is_written_valid(self):
        inputs = {f"{make.__name__}.glb": make().encode() for make in (
            sloppy, scenes.decorated, scenes.packed, scenes.every_mode, scenes.instanced,
            scenes.meshopt_compressed, scenes.draco_compressed)}
        inputs |= {"a.fbx": foreign_files.fbx().encode(), "b.dae": foreign_files.collada().encode(),
                   "c.json": scenes.SKELETON.encode()}
        outputs = []
        for name, data in inputs.items():
            (self.folder / name).write_bytes(data)
            outputs.append(self.folder / f"{name}.glb")
            self.sinew("convert", name, "-o", outputs[-1])
        for command in "convert", "bind", "rig":
            outputs.append(self.folder / f"{command} ü.gltf")
            self.sinew(command, "decorated.glb", "-o", outputs[-1])
        issues = validator_issues(self.folder / "sloppy.glb", *outputs)
        self.assertGreater(len({issue.split()[1] for issue in issues}), 12)
        self.assertEqual([issue for issue in issues if not issue.startswith("sloppy.glb:")], [])


class SampleRig(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_program(BUILD / "examples/sample", "sample.glb", "--detail", "0.5")
        self.path = self.folder / "rig.glb"
        self.sinew("rig", "sample.glb", "-o", self.path)
        self.rig = Gltf(self.path)

    def test_it_is_valid_and_three_js_poses_it_as_sinew_does(self):
        self.assertEqual(validator_issues(self.path), [])
        self.sinew("pose", self.path, "--rotate", f"{ELBOW}=x:70", "-o", "posed.glb")
        wanted = Gltf(self.folder / "posed.glb").positions()
        self.assertGreater(np.abs(wanted - self.rig.positions()).max(), .2)
        meshes = three_pose(self.path, turns=[(ELBOW, "x", 70)])["meshes"]
        assert_allclose(np.concatenate(meshes), wanted, atol=1e-4)

    def test_blender_gets_the_armature_and_the_weights(self):
        found, = blender_import(self.path)
        joints, parents = self.rig.doc["skins"][0]["joints"], self.rig.parents()
        names = {joint: self.rig.nodes[joint]["name"] for joint in joints}
        self.assertEqual(found["armatures"], 1)
        self.assertEqual(found["parents"], {names[j]: names.get(parents[j]) for j in joints})
        for name, position in self.rig.joint_positions().items():
            assert_allclose(found["rest"]["joints"][name], position, atol=1e-4)
        assert_allclose(found["rest"]["vertices"], self.rig.positions(), atol=1e-4)
        assert_allclose([[weights.get(name, 0) for name in names.values()]
                         for weights in found["weights"]],
                        np.concatenate([self.rig.dense_weights(*vertices)
                                        for vertices in self.rig.vertex_sets()]), atol=1e-5)


if __name__ == "__main__":
    unittest.main()
