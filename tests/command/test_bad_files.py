"""Whatever goes wrong gives exit status 1 and a message, and leaves the folder as it was."""

import contextlib
import json
import os
import resource
import signal
import struct
import subprocess
import time
import unittest
from pathlib import Path

import mesh_files as files
from harness import BUILD, SANITIZED, SINEW, CommandTest

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\n"
PLY, BINARY_PLY = files.ply(), files.ply("binary_little_endian")
NAN = struct.pack("<f", float("nan"))

BROKEN = [
    ("a.obj", "", "empty"),
    ("a.obj", TRIANGLE, "3 vertices and no triangles"),
    ("a.obj", TRIANGLE + "f 1 2 4\nf 1 2 3\n", "line 4: there is no vertex 4"),
    ("a.obj", TRIANGLE + "f 1 2 4294967299\n", "line 4: there is no vertex 4294967299"),
    ("a.obj", TRIANGLE + "f 0 1 2\n", "line 4: there is no vertex 0"),
    ("a.obj", TRIANGLE + "f 1 2 -4\n", "line 4: there is no vertex -4"),
    ("a.obj", TRIANGLE + "f 1//1 2//1 3//1\n", "line 4: there is no normal 1"),
    ("a.obj", TRIANGLE + "f 1 2 3.5\n", "line 4: .*'3.5'"),
    ("a.obj", TRIANGLE + "f 1 2 3\nf 1 2", "line 5: .*cut off"),
    ("a.obj", TRIANGLE * 2 + "f 1 2 3", "line 7: .*cut off"),
    ("a.obj", "\r\nv 0 -nan 0\n", "line 2: .*not a finite number"),
    ("a.obj", "v 0 0 1.#INF\n", "line 1: .*not a finite number"),
    ("a.obj", "v 0 0 1e39\n", "line 1: .*too large"),
    ("a.obj", "v 0,5 0 0\n", "line 1: .*comma"),
    ("a.obj", "v 0 0\nv 0 0 0\n", "line 1: .*line ends"),
    ("a.obj", bytes(range(200, 0, -1)), "line 1: .*not text"),
    ("a.obj", "version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    ("a.glb", "<!DOCTYPE html>\n<html>", "web page"),
    ("a.xyz", "1 2 3\n", r"unknown format.*\.obj"),
    ("a.ply", PLY.replace(b"vertex 12", b"vertex 13"), "line 23, vertex 12: .*count wrong"),
    ("a.ply", PLY.replace(b"face 8", b"face 7"), "line 30.*count wrong"),
    ("a.ply", PLY.replace(b"6 1 0", b"6 12 0"), "line 23, face 0: there is no vertex 12"),
    ("a.ply", PLY.replace(b"float z", b"real z"), "line 7: .*'real'"),
    ("a.ply", PLY.replace(b"y float z", b"y\xc2\xa0float z"), "line 7: .*no-break space"),
    ("a.ply", PLY.replace(b"float z", b"float w"), "no x, y and z"),
    ("a.ply", BINARY_PLY.replace(struct.pack("<f", 1.75), NAN), r"byte \d+, vertex 0: .*finite"),
    ("a.stl", files.binary_stl().replace(struct.pack("<f", 1.75), NAN), "triangle 0: .*finite"),
    ("a.stl", files.binary_stl(b"solid a")[:-50], "counts 20 triangles but holds 19"),
    ("a.off", files.off().replace("6 1 0", "6 -1 0"), "line 15, face 0: there is no vertex -1"),
    ("a.off", files.off("nOFF 4\n"), "three dimensions")]

HUGE = [
    ("a.ply", PLY.replace(b"vertex 12", b"vertex 4000000000"), "limit of 50000000"),
    ("a.ply", BINARY_PLY.replace(b"vertex 12", b"vertex 49000000"), "49000000, but only"),
    ("a.ply", BINARY_PLY.replace(b"face 8", b"face 99000000"), "99000000, but only"),
    ("a.ply", files.strip_ply("ascii").replace(b"\n46 ", b"\n2000000000 "), "does not fit"),
    ("a.off", "OFF\n3 9000000000 0\n", "limit of 100000000"),
    ("a.off", "OFF\n49000000 1 0\n0 0 0\n", "49000000, but only"),
    ("a.stl", bytes(80) + b"\xff" * 54, "counts 4294967295 triangles but holds 1"),
    ("a.obj", TRIANGLE + "f 1 2 49000000\n", "no vertex 49000000")]


def collada(nodes):
    return ('<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">'
            f'<library_nodes>{nodes}</library_nodes><library_visual_scenes><visual_scene id="s">'
            '<node><instance_node url="#n0"/></node></visual_scene></library_visual_scenes>'
            '<scene><instance_visual_scene url="#s"/></scene></COLLADA>')


def limited(kind, most):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (most, most))}


# AddressSanitizer reserves terabytes of addresses, so it has to enforce the limit itself.
LITTLE_MEMORY = limited(resource.RLIMIT_AS, 200 << 20) if not SANITIZED else {
    "env": os.environ | {"ASAN_OPTIONS": "max_allocation_size_mb=200"}}


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def catches(process, number):
    mask = Path(f"/proc/{process.pid}/status").read_text().split("SigCgt:")[1].split()[0]
    return int(mask, 16) >> number - 1 & 1


class BadFiles(CommandTest):
    def setUp(self):
        super().setUp()
        self.put("out.obj", "an earlier result")

    @contextlib.contextmanager
    def nothing_changes(self):
        def state():
            return {path.name: (path.lstat().st_ino, path.lstat().st_mtime_ns)
                    for path in self.folder.iterdir()}
        before = state()
        yield
        self.assertEqual(state(), before)

    def assert_refused(self, name, pattern, output="out.obj", **options):
        with self.nothing_changes():
            done = self.sinew("convert", name, "-o", output, status=1, **options)
        self.assertRegex(done.stderr, f"sinew: error: {pattern}")

    def assert_all_refused(self, cases, **options):
        for name, data, cause in cases:
            with self.subTest(name, cause=cause):
                self.put(name, data)
                self.assert_refused(name, f"{name}: .*{cause}", **options)

    def test_the_message_names_the_file_the_place_and_the_cause(self):
        self.assert_all_refused(BROKEN)

    def test_files_that_are_cut_off_anywhere(self):
        whole = files.every_spelling()
        self.assert_all_refused(
            (name, whole[name][:len(whole[name]) * percent // 100], r"(line|byte) \d+")
            for name in ("ply_ascii.ply", "rich_ply_binary_big_endian.ply", "text.stl", "solid.stl",
                         "plain.off", "binary.off") for percent in (5, 40, 75, 98))

    def test_huge_counts_are_refused_before_memory_is_taken(self):
        self.assert_all_refused(HUGE, **LITTLE_MEMORY)
        os.truncate(self.folder / "a.obj", 5 << 30)
        self.assert_refused("a.obj", "a.obj: .*5368709120 bytes; the limit", **LITTLE_MEMORY)

    def test_inputs_that_are_no_files(self):
        os.mkfifo(self.folder / "pipe.obj")
        for name, cause in (("gone.obj", "no such file"), (".", "folder"), ("pipe.obj", "pipe")):
            self.assert_refused(name, f"{name}: cannot read: .*{cause}")

    def test_a_bad_output_is_refused_before_the_input_is_read(self):
        self.put("a.obj", "broken!")
        (self.folder / "soft.obj").symlink_to("a.obj")
        os.link(self.folder / "a.obj", self.folder / "hard.obj")
        (self.folder / "folder.obj").mkdir()
        for output, cause in (("./a.obj", "input"), ("soft.obj", "input"), ("hard.obj", "input"),
                              ("b.stl", r"writes.*\.glb"), ("no/b.glb", "no folder"),
                              ("folder.obj", "a folder")):
            self.assert_refused("a.obj", f"{output}: .*{cause}", output)

    def test_a_companion_does_not_replace_what_the_input_needs(self):
        self.put("renamed.obj", files.textured_obj("prism.mtl"))
        self.put("prism.mtl", files.MTL)
        self.assert_refused("renamed.obj", "prism.obj: .*replace prism.mtl", "prism.obj")
        for _ in range(2):
            self.sinew("convert", "renamed.obj", "-o", "out.obj")

    def test_an_output_keeps_its_link_and_its_permissions(self):
        self.put("a.obj", files.obj())
        (self.folder / "link.obj").symlink_to("out.obj")
        (self.folder / "out.obj").chmod(0o640)
        self.sinew("convert", "a.obj", "-o", "link.obj")
        self.assertIn("\nv 1.75 0 0\n", (self.folder / "out.obj").read_text())
        self.assertEqual((self.folder / "out.obj").stat().st_mode & 0o777, 0o640)

    def test_when_one_of_several_files_cannot_be_written_none_is(self):
        self.put("a.obj", files.textured_obj())
        self.put("prism.mtl", files.MTL)
        self.put("skin.png", files.png() + bytes(5000))
        self.assert_refused("a.obj", "out_0_skin.png: cannot write: file too large",
                            **limited(resource.RLIMIT_FSIZE, 4000))
        self.put("skin.png", files.png())
        self.assert_refused("a.obj", "out.obj: cannot write", **limited(resource.RLIMIT_FSIZE, 600))
        (self.folder / "out.mtl").mkdir()
        self.assert_refused("a.obj", "out.mtl: cannot write: is a directory")

    def interrupt(self, name, number, is_ready):
        """A full pipe holds the command at its first warning, so the signal cannot come late."""
        reading, writing = os.pipe()
        os.set_blocking(writing, False)
        with contextlib.suppress(BlockingIOError):
            while os.write(writing, b" " * 4096):
                pass
        os.set_blocking(writing, True)
        with self.nothing_changes(), subprocess.Popen(
                [SINEW, "convert", name, "-o", "out.obj", "--json"], cwd=self.folder,
                stdout=subprocess.PIPE, stderr=writing) as process, open(reading) as errors:
            os.close(writing)
            wait_until(lambda: is_ready(process))
            process.send_signal(number)
            self.assertRegex(errors.read().strip(), "sinew: error: .*cancelled")
            self.assertFalse(json.load(process.stdout)["ok"])
            self.assertEqual(process.wait(), 1)

    def test_ctrl_c_while_reading_and_while_writing(self):
        self.put("a.obj", files.textured_obj("missing.mtl"))
        self.interrupt("a.obj", signal.SIGINT, lambda process: catches(process, signal.SIGTERM))
        self.run_program(BUILD / "examples/sample", "rig.glb", "--rigged", "--detail", "0.25")
        for number in (signal.SIGINT, signal.SIGTERM):
            self.interrupt("rig.glb", number, lambda _: any(self.folder.glob(".sinew*")))

    def test_a_file_that_overflows_assimps_stack(self):
        self.put("a.dae", collada('<node id="n0"><instance_node url="#n0"/></node>'))
        self.assert_refused("a.dae", "a.dae: .*assimp crashed")

    def test_a_file_that_assimp_never_finishes(self):
        self.put("a.dae", collada("".join(
            f'<node id="n{n}">' + f'<instance_node url="#n{n + 1}"/>' * 2 + "</node>"
            for n in range(60))))
        with self.nothing_changes(), subprocess.Popen(
                [SINEW, "convert", "a.dae", "-o", "out.obj", "--json"], cwd=self.folder,
                stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            wait_until(lambda: catches(process, signal.SIGPROF))
            # The watchdog counts these signals as time, which spares the test ten seconds.
            wait_until(lambda: process.send_signal(signal.SIGPROF) or process.poll() is not None)
            self.assertRegex(json.load(process.stdout)["error"], "a.dae: .*does not finish")
            self.assertEqual(process.returncode, 1)

    def test_a_name_cannot_command_the_terminal(self):
        self.put("a.obj", files.textured_obj("\x1b[2J\x07.mtl"))
        self.assertIn(r"'\x1b[2J\x07.mtl'", self.sinew("convert", "a.obj", "-o", "b.ply").stderr)


if __name__ == "__main__":
    unittest.main()
