"""sinew as other projects get it: installed, from the Debian package, and through FetchContent."""

import os
import re
import shutil
import tempfile
import unittest
from pathlib import Path

from gltf_file import Gltf
from harness import BUILD, ROOT, CommandTest, code_blocks
from peers import output_of

FIND_PACKAGE, FETCH_CONTENT = code_blocks("installing.md", "cmake")
STRICT = ("-Wall", "-Wextra", "-Wpedantic", "-Werror")


class UserTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.run_program(BUILD / "examples/sample", "sample.ply", "--detail", "0.3")
        shutil.copy(ROOT / "examples/rig_file.c", self.folder)

    def check_rigs(self, *words):
        self.run_program(*words, "out.glb")
        rigged = Gltf(self.folder / "out.glb")
        self.assertIn("mixamorig:LeftForeArm", [node.get("name") for node in rigged.nodes])
        self.assertEqual(len(rigged.doc["skins"]), 1)
        (self.folder / "out.glb").unlink()

    def configure(self, lines, *flags, source="rig_file.c", language="C", status=0):
        (self.folder / "CMakeLists.txt").write_text(
            f"cmake_minimum_required(VERSION 3.20)\nproject(user {language})\n"
            f"add_executable(my_tool {source})\n{lines}")
        return self.run_program("cmake", "-S", ".", "-B", "build", *flags, status=status)

    def build(self, *targets):
        self.run_program("cmake", "--build", "build", "--parallel", "2", "--target", "my_tool",
                         *targets)
        return self.folder / "build/my_tool"

    def compile(self, prefix, package, *words):
        environment = {**os.environ, "PKG_CONFIG_PATH": ":".join(
            str(folder) for folder in prefix.rglob("pkgconfig"))}
        flags = self.run_program("pkg-config", "--cflags", "--libs", package, env=environment)
        libraries = next(prefix.rglob("libsinew.so")).parent
        self.run_program(*words, *flags.stdout.split(), f"-Wl,-rpath,{libraries}", "-o", "program")
        return self.folder / "program"


class InstalledTest(UserTest):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        output_of("cmake", "--install", BUILD, "--prefix", Path(scratch.name, "first"))
        cls.prefix = Path(scratch.name, "first").rename(Path(scratch.name, "moved"))
        cls.found = f"-DCMAKE_PREFIX_PATH={cls.prefix}"

    def test_the_command(self):
        self.check_rigs(self.prefix / "bin/sinew", "rig", "sample.ply", "-o")

    def test_pkg_config(self):
        for package in "sinew", "sinew-static":
            program = self.compile(self.prefix, package, "cc", "-std=c11", *STRICT, "rig_file.c")
            self.assertEqual("libsinew" in output_of("readelf", "-d", program), package == "sinew")
            self.check_rigs(program, "sample.ply")

    def test_the_static_libraries_in_a_cxx_project(self):
        (self.folder / "rig_file.c").rename(self.folder / "rig_file.cpp")
        self.configure("find_package(sinew REQUIRED)\nfind_package(sinew REQUIRED)\n"
                       "target_link_libraries(my_tool PRIVATE sinew::sinew)\n"
                       "add_custom_target(asset sinew::command convert ../sample.ply -o asset.glb)",
                       self.found, source="rig_file.cpp", language="CXX")
        self.check_rigs(self.build("asset"), "sample.ply")
        self.assertTrue((self.folder / "build/asset.glb").exists())

    def test_only_the_static_libraries_need_other_development_files(self):
        lacking = (self.found, "-DCMAKE_DISABLE_FIND_PACKAGE_OpenMP=ON")
        done = self.configure("find_package(sinew REQUIRED)", *lacking, status=1)
        self.assertIn("development files of OpenMP", " ".join(done.stderr.split()))
        self.configure(FIND_PACKAGE, *lacking)
        self.check_rigs(self.build(), "sample.ply")

    def test_a_game_links_the_runtime_alone(self):
        (self.folder / "game.c").write_text("#include <sinew/deform.h>\n"
                                            "int main(void) { return !sinew_kernel_available(1); }")
        self.run_program(self.compile(self.prefix, "sinew-runtime", "cc", "game.c"))
        needs = output_of("readelf", "-d", next(self.prefix.rglob("libsinew_runtime.so")))
        self.assertEqual(set(re.findall(r"NEEDED.*\[(\w+)\.so", needs)), {"libc", "libm"})

    def test_the_shared_libraries_export_the_public_api_alone(self):
        def declared(*headers):
            texts = [path.read_text() for header in headers
                     for path in (self.prefix / "include/sinew").glob(f"{header}.h")]
            return set(re.findall(r"^SINEW_API [^(;]*?(\w+)\(", "".join(texts), re.MULTILINE))

        for name, wanted in [
            ("libsinew.so", declared("*")),
            ("libsinew_runtime.so", declared("base", "skeleton", "character", "clip", "deform")),
        ]:
            library = next(self.prefix.rglob(name))
            self.assertEqual(set(output_of("nm", "-Dj", "--defined-only", library).split()), wanted)
            resolved = self.run_program("ldd", "-r", library)
            self.assertNotIn("undefined", resolved.stdout + resolved.stderr)

    def test_each_header_stands_alone_and_sinew_h_has_them_all(self):
        headers = sorted((self.prefix / "include/sinew").iterdir())
        included = re.findall(r'#include "(.*)"', (ROOT / "include/sinew/sinew.h").read_text())
        self.assertEqual(sorted([*included, "sinew.h"]), [header.name for header in headers])
        for language, standard in ("c", "-std=c11"), ("c++", "-std=c++11"):
            self.run_program("cc", "-x", language, standard, *STRICT, "-fsyntax-only", *headers)

    def test_the_page_about_the_c_api_works_in_c_and_compiles_in_cxx(self):
        (self.folder / "snippets.h").write_text("".join(code_blocks("c-api.md", "c")))
        words = (*STRICT, "-I.", ROOT / "tests/package/api_page.c")
        self.compile(self.prefix, "sinew", "c++", "-std=c++11", "-xc++", *words)
        program = self.compile(self.prefix, "sinew", "cc", "-std=c11", *words, "-lm")
        self.run_program(BUILD / "examples/walk", "walk.bvh", "1")
        self.assertIn("LeftLowerArm (leftLowerArm): parent", self.run_program(program).stdout)
        self.assertEqual((self.folder / "elbow.png").read_bytes()[:4], b"\x89PNG")


class PackagedTest(UserTest):
    def test_the_debian_package(self):
        """It is unpacked, not installed, so that the machine stays as it is."""
        self.run_program("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        [package] = self.folder.glob("sinew_*.deb")
        self.run_program("dpkg-deb", "--extract", package, "root")
        prefix = self.folder / "root/usr"
        self.check_rigs(prefix / "bin/sinew", "rig", "sample.ply", "-o")
        self.check_rigs(self.compile(prefix, "sinew", "cc", "rig_file.c"), "sample.ply")
        for path in ("man/man1/sinew.1.gz", "bash-completion/completions/sinew",
                     "zsh/vendor-completions/_sinew", "fish/vendor_completions.d/sinew.fish",
                     "doc/sinew/copyright", "doc/sinew/docs/commands.md"):
            self.assertTrue((prefix / "share" / path).exists(), path)

        binaries = output_of("readelf", "-d", prefix / "bin/sinew", *prefix.rglob("*.so"))
        self.assertNotRegex(binaries, "RPATH|RUNPATH")
        needed = {f"*/{name}" for name in re.findall(r"NEEDED.*\[(.*)\]", binaries)}
        owners = re.findall(r"^([^:]+):.*/lib/\w+-linux-gnu/", output_of("dpkg", "-S", *needed),
                            re.MULTILINE)
        depends = output_of("dpkg-deb", "--field", package, "Depends").split(", ")
        self.assertEqual({entry.split()[0] for entry in depends}, set(owners))

    def test_fetch_content_from_a_git_url(self):
        """The repository is made of the files as they are now. No build type means -O0."""
        origin = self.folder / "origin"
        for name in "cli", "cmake", "include", "src":
            shutil.copytree(ROOT / name, origin / name)
        shutil.copy(ROOT / "CMakeLists.txt", origin)
        git = ("git", "-C", origin, "-c", "user.name=test", "-c", "user.email=",
               "-c", "commit.gpgsign=false")
        for words in ("init", "-b", "trunk"), ("add", "."), ("commit", "-m", "All"):
            self.run_program(*git, *words)
        self.configure(FETCH_CONTENT, f"-DSINEW_URL={origin.as_uri()}", "-DSINEW_TAG=trunk")
        self.check_rigs(self.build("sinew_command"), "sample.ply")
        self.check_rigs("build/_deps/sinew-build/sinew", "rig", "sample.ply", "-o")

        self.run_program("cmake", "--install", "build", "--prefix", "theirs")
        self.assertFalse((self.folder / "theirs").exists(), "a subproject installs nothing")


if __name__ == "__main__":
    unittest.main()
