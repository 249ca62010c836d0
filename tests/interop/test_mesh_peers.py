"""What sinew makes of OBJ, PLY, STL and OFF, in the Khronos validator and in Blender."""

import unittest
from pathlib import Path

import mesh_files as files
import numpy as np
from harness import CommandTest
from peers import run_blender, validator_issues


class MeshPeers(CommandTest):
    def setUp(self):
        super().setUp()
        self.inputs = files.every_spelling()
        self.inputs["no_uvs.obj"] = f"mtllib prism.mtl\nusemtl skin\n{files.obj()}".encode()
        companions = {"prism.mtl": files.MTL.encode(), "skin.png": files.png()}
        for name, data in (self.inputs | companions).items():
            (self.folder / name).write_bytes(data)

    def test_every_spelling_becomes_valid_gltf(self):
        for name in self.inputs:
            self.sinew("convert", name, "-o", f"{name}.glb")
        issues = validator_issues(*self.folder.glob("*.glb"))
        # Viewers make the tangents that a normal map needs.
        self.assertEqual([issue for issue in issues if "GENERATED_TANGENT" not in issue], [])

    def test_blender_reads_our_files_and_we_read_its(self):
        paths = [self.folder / "our prism.obj", self.folder / "our prism.ply"]
        for path in paths:
            self.sinew("convert", "textured.obj", "-o", path)
        obj, ply = run_blender(Path(__file__).with_name("blender_meshes.py"), *paths)
        for imported in (obj, ply):
            np.testing.assert_allclose(imported["positions"], sorted(files.POSITIONS), atol=1e-6)
            np.testing.assert_allclose(imported["uvs"], files.UVS, atol=1e-6)
            self.assertAlmostEqual(imported["volume"], files.VOLUME, places=5)
            self.assertTrue(imported["has_colors"])
        self.assertEqual((obj["materials"], obj["image_widths"]), (["skin", "glass"], [1]))
        report = self.report("convert", "our prism.obj-blender.obj", "-o", "back.glb")
        self.assertEqual((report["triangles"], report["warnings"]), (20, []))


if __name__ == "__main__":
    unittest.main()
