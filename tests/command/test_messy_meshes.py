"""Messy copies of the sample get the rig of the clean one."""

import tempfile
import unittest
from pathlib import Path
from subprocess import run

import numpy as np
from gltf_file import Gltf
from harness import BUILD, CommandTest

OCTAHEDRON = np.concatenate([np.eye(3), -np.eye(3)])
OCTAHEDRON_FACES = np.array([[0, 1, 2], [1, 3, 2], [3, 4, 2], [4, 0, 2],
                             [1, 0, 5], [3, 1, 5], [4, 3, 5], [0, 4, 5]])


def with_ball(vertices, triangles, centre, radius):
    return (np.concatenate([vertices, centre + radius * OCTAHEDRON]),
            np.concatenate([triangles, len(vertices) + OCTAHEDRON_FACES]))


class MessyMeshes(CommandTest):
    clean = None

    @classmethod
    def setUpClass(cls):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "sample.glb")
            run([BUILD / "examples/sample", path, "--bare", "--detail", "0.85"], check=True)
            sample = Gltf(path)
        cls.vertices = sample.positions()
        cls.triangles = np.concatenate([
            sample.accessor(primitive["indices"]).reshape(-1, 3).astype(int)
            for primitive in sample.doc["meshes"][0]["primitives"]])
        cls.height = np.ptp(cls.vertices[:, 1])

    def setUp(self):
        super().setUp()
        self.random = np.random.default_rng(1)
        if MessyMeshes.clean is None:
            MessyMeshes.clean = self.rig(self.write(self.vertices, self.triangles))

    def write(self, vertices, triangles):
        """As glTF, whose vertices keep their order even if no triangle uses them."""
        file = Gltf()
        primitive = {"attributes": {"POSITION": file.add_accessor(vertices)},
                     "indices": file.add_accessor(triangles.reshape(-1, 1), "u4")}
        file.add("nodes", mesh=file.add("meshes", primitives=[primitive]))
        file.add("scenes", nodes=[0])
        return file

    def rig(self, file, *flags):
        """The joints' positions by name, and a row of weights a vertex."""
        file.save(self.folder / "in.glb")
        self.sinew("rig", "in.glb", "--keep-placement", "-o", "out.glb", *flags)
        rigged = Gltf(self.folder / "out.glb")
        weights = rigged.dense_weights(*rigged.vertex_sets()[0])
        np.testing.assert_allclose(weights.sum(axis=1), 1, atol=1e-5)
        return rigged.joint_positions(), weights

    def assert_as_clean(self, file, originals=slice(None), scale=1, offset=0, within=(1e-6, 1e-6),
                        flags=()):
        """`within` bounds a joint's move as a share of the height, and the weights' mean change."""
        joints, weights = self.rig(file, *flags)
        clean_joints, clean_weights = \
            self.rig(self.write(self.vertices, self.triangles), *flags) if flags else self.clean
        self.assertEqual(list(joints), list(clean_joints))
        moves = [np.linalg.norm((joints[name] - offset) / scale - clean_joints[name])
                 for name in joints]
        self.assertLess(max(moves) / self.height, within[0])
        wanted = clean_weights[originals]
        self.assertLess(np.abs(weights[:len(wanted)] - wanted).sum(axis=1).mean(), within[1])

    def some(self, share):
        return self.random.random(len(self.triangles)) < share

    def test_every_triangle_loose(self):
        corners = self.triangles.ravel()
        self.assert_as_clean(self.write(self.vertices[corners], np.arange(len(corners))), corners)

    def test_duplicate_degenerate_and_flipped_faces(self):
        own = np.where(self.some(0.3)[:, None], self.triangles[:, ::-1], self.triangles)
        extra = [self.triangles[self.some(0.1)], self.triangles[self.some(0.1)][:, ::-1],
                 self.triangles[self.some(0.1)][:, [0, 1, 1]]]
        self.assert_as_clean(self.write(self.vertices, np.concatenate([own, *extra])))

    def test_inner_shells_and_specks(self):
        mesh = with_ball(self.vertices, self.triangles, self.clean[0]["mixamorig:Spine1"], 0.06)
        for place in [0.3, 0.2, 0.4], [0, 2.2, 0], [-500, 40, 9000]:
            mesh = with_ball(*mesh, np.array(place), 0.01)
        self.assert_as_clean(self.write(*mesh))

    def test_holes(self):
        centres = self.vertices[self.triangles].mean(axis=1)
        belly = self.clean[0]["mixamorig:Spine"] + [0, 0, 0.1]
        missing = self.some(0.02) | (np.linalg.norm(centres - belly, axis=1) < 0.05)
        self.assert_as_clean(self.write(self.vertices, self.triangles[~missing]),
                             within=(0.02, 0.08))

    def test_tiny_and_huge(self):
        for height in 0.002, 200:
            scale = height / self.height
            self.assert_as_clean(self.write(self.vertices * scale, self.triangles), scale=scale,
                                 within=(0.002, 0.005))

    def test_far_from_the_origin(self):
        """There a 32-bit coordinate moves in steps of 0.008 units, half a finger's width."""
        offset = np.array([100_000, 0, -100_000])
        self.assert_as_clean(self.write(self.vertices + offset, self.triangles), offset=offset,
                             within=(0.03, 0.1), flags=["--no-fingers"])

    def test_a_mirrored_and_moved_parent(self):
        file = self.write((self.vertices - [1, 2, 3]) / [-4, 4, 4], self.triangles[:, ::-1])
        file.doc["scenes"][0]["nodes"] = [
            file.add("nodes", children=[0], translation=[1, 2, 3], scale=[-4, 4, 4])]
        self.assert_as_clean(file, within=(0.002, 0.005))


if __name__ == "__main__":
    unittest.main()
