"""Which files a model may pull in."""

import os
import unittest

import mesh_files as files
from gltf_file import Gltf
from harness import CommandTest


class References(CommandTest):
    def convert(self, *options):
        """The images that arrive, and the warnings."""
        warnings = self.report("convert", "model/a.obj", "-o", "a.glb", *options)["warnings"]
        gltf = Gltf(self.folder / "a.glb")
        return [gltf.view(image["bufferView"]) for image in gltf.doc.get("images", [])], warnings

    def with_texture(self, reference, *options):
        self.put("model/a.obj", files.textured_obj("a.mtl").encode())
        self.put("model/a.mtl", files.MTL.replace("skin.png", reference).encode("cp1252"))
        return self.convert(*options)

    def assert_left_out(self, outcome, cause):
        images, warnings = outcome
        self.assertEqual((images, len(warnings)), ([], 1), warnings)
        self.assertRegex(warnings[0], f"a.obj: left out .*{cause}")

    def colours(self, name, library):
        self.put("model/a.obj",
                 b"mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl %s\nf 1 2 3\n" % name)
        self.put("model/a.mtl", library)
        _, warnings = self.convert()
        material, = Gltf(self.folder / "a.glb").doc["materials"]
        return material["pbrMetallicRoughness"]["baseColorFactor"], warnings

    def test_a_material_is_found_however_each_file_spells_it(self):
        spellings = [b"p\xe2le", b"p\xc3\xa2le", b"p\xc3\xa2le\0\0"]
        for used, defined in zip(spellings, spellings[1:] + spellings):
            self.assertEqual(self.colours(used, b"newmtl %s\nKd 1 0 0\n" % defined),
                             ([1, 0, 0, 1], []))

    def test_a_garbled_material_does_not_recolour_the_one_before(self):
        colour, warnings = self.colours(b"a", "newmtl a\nKd 1 0 0\nnewmtl\xa0b\nKd 0 1 0".encode())
        self.assertEqual(colour, [1, 0, 0, 1])
        self.assertRegex(warnings[0], "line 3: .*no-break space")

    def test_paths_as_exporters_write_them_are_found(self):
        inside = self.put("model/Textures/p\xe2le skin.png", files.png())
        for reference in ("Textures/p\xe2le skin.png", ".\\textures\\P\xe2LE SKIN.PNG", str(inside),
                          "C:\\Users\\me\\textures\\p\xe2le skin.png", '"p\xe2le skin.png"',
                          "file:///D:/art/p\xe2le skin.png", "../model/Textures/p\xe2le skin.png"):
            self.assertEqual(self.with_texture(reference), ([files.png()], []), reference)

    def test_libraries_may_be_several_or_have_spaces_and_textures_lie_beside_them(self):
        skin, glass = files.MTL.split("newmtl glass")
        self.put("model/sub/my own.mtl", files.MTL.encode("utf-16"))
        self.put("model/sub/a.mtl", skin.encode())
        self.put("model/b.mtl", f"newmtl glass{glass}".replace("skin", "sub/skin").encode())
        self.put("model/sub/skin.png", files.png())
        for line in ("sub\\my own.mtl", "sub/a.mtl b.mtl"):
            self.put("model/a.obj", files.textured_obj(line).encode())
            self.assertEqual(self.convert(), ([files.png()], []), line)

    def test_other_kinds_of_texture_become_png(self):
        self.put("model/skin.tga", files.tga())
        (image,), _ = self.with_texture("skin.tga")
        self.assertEqual(image[:29], files.png()[:29])

    def test_nothing_comes_from_outside_unless_the_asset_root_allows_it(self):
        outside = self.put("model2/private.png", files.png())
        self.put("model/a.mtl", b"")
        (self.folder / "model/link.png").symlink_to(outside)
        (self.folder / "model/door").symlink_to(outside.parent)
        for reference in ("../model2/private.png", "..\\model2\\private.png", str(outside),
                          f"file://{outside}", "link.png", "door/private.png"):
            with self.subTest(reference):
                self.assert_left_out(self.with_texture(reference), "outside.*--asset-root")
                self.assertEqual(self.convert("--asset-root", "model2"), ([files.png()], []))

    def test_a_namesake_does_not_stand_in_for_a_file_outside(self):
        self.put("skin.png", files.png())
        self.put("model/skin.png", files.png((0, 0, 0)))
        self.assert_left_out(self.with_texture("../skin.png"), "outside")

    def test_a_library_from_outside_is_left_out_too(self):
        self.put("prism.mtl", files.MTL.encode())
        self.put("model/a.obj", files.textured_obj("../prism.mtl").encode())
        self.assert_left_out(self.convert(), "material library.*outside")

    def test_what_is_missing_or_no_image_is_a_warning(self):
        self.put("model/notes.png", b"not a picture")
        os.mkfifo(self.folder / "model/pipe.png")
        for reference, cause in (("gone.png", "not found"), ("notes.png", "no readable PNG"),
                                 ("pipe.png", "pipe"), ("https://host.invalid/a.png", "network")):
            self.assert_left_out(self.with_texture(reference), cause)
        self.put("model/a.mtl", b"newmtl skin\nKd 0,5 0,5 0,5\n")
        self.assert_left_out(self.convert(), "a.mtl.*line 2.*comma")
        (self.folder / "model/a.mtl").unlink()
        self.assert_left_out(self.convert(), "a.mtl.*not found")


if __name__ == "__main__":
    unittest.main()
