"""What sinew writes as COLLADA, read back by Blender and by assimp's own command."""

import unittest

import numpy as np
from numpy.testing import assert_allclose

import gltf_scenes as scenes
from gltf_file import Gltf
from harness import CommandTest
from peers import blender_import

# The second clip starts at 2 s on the document's time line.
MOMENTS = {1.0: (0, 1.0), 2.5: (1, .5), 3.0: (1, 1.0)}


class Collada(CommandTest):
    def write(self, gltf, version):
        path = self.folder / f"v{version}.dae"
        self.sinew("convert", gltf.save(self.folder / "in.glb"), "-o", path, "--collada-version",
                   version)
        return path

    def test_blender_gets_the_same_joints_weights_and_poses(self):
        gltf = scenes.rigged(scenes.AWKWARD_NAMES)
        gltf.doc["scenes"][0]["nodes"][1] = gltf.add(
            "nodes", children=[2], scale=[3, 3, 3], rotation=scenes.QUARTER_TURN)
        # The schema of 1.4.1 allows no more than this in a name attribute.
        names = {"1.5": scenes.AWKWARD_NAMES, "1.4.1": ("mixamorig__Hips_____co_", "_左腕_1.a_0_")}
        imports = blender_import(*[self.write(gltf, version) for version in names], times=MOMENTS)
        self.assertEqual(len(imports[1]["images"]), 1)
        for (lower, upper), found in zip(names.values(), imports):
            self.assertEqual(found["shapes"], ["bulge"])
            self.assertEqual(found["parents"], {lower: None, upper: lower})
            assert_allclose(found["rest"]["joints"][upper], [-6, 0, 0], atol=1e-5)
            assert_allclose([[weights[lower], weights[upper]] for weights in found["weights"]],
                            scenes.WEIGHTS[:, :2], atol=1e-6)
            for pose, moment in zip(found["poses"], MOMENTS.values()):
                assert_allclose(pose["vertices"], gltf.positions(*moment), atol=1e-4)

    def test_assimp_gets_the_same_joints_weights_and_poses(self):
        gltf = scenes.rigged()
        for version in "1.5", "1.4.1":
            self.run_program("assimp", "export", self.write(gltf, version), "back.glb", "-fglb2")
            back = Gltf(self.folder / "back.glb")
            self.assertEqual(list(back.joint_positions()), ["lower", "upper"])
            corners = back.accessor(scenes.first_primitive(back)["indices"]).ravel()
            wanted = scenes.TRIANGLES.ravel()
            assert_allclose(back.dense_weights(*back.vertex_sets()[0])[corners],
                            scenes.WEIGHTS[wanted, :2], atol=1e-6)
            for time, (clip, own_time) in MOMENTS.items():
                posed = gltf.positions(clip, own_time)
                self.assertGreater(np.abs(posed - scenes.POINTS).max(), .5)
                assert_allclose(back.positions(0, time)[corners], posed[wanted], atol=1e-4)


if __name__ == "__main__":
    unittest.main()
