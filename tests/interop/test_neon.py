"""The runtime builds for 64-bit Arm with libm alone, and its NEON kernel runs right under qemu."""

import unittest

from harness import ROOT, CommandTest

COMPILER = ["aarch64-linux-gnu-gcc", "-std=c11", "-D_XOPEN_SOURCE=700", "-ffp-contract=off",
            "-Wall", "-Wextra", "-Werror", *(f"-I{ROOT / f}" for f in ("include", "src", "tests"))]
SOURCES = ["src/base/*.c", "src/model/*.c", "src/motion/sample.c", "src/deform/*.c",
           "tests/scenes/bar.c", "tests/scenes/random.c", "tests/scenes/skinning.c",
           "tests/interop/neon_check.c"]


class Neon(CommandTest):
    def test_the_kernel_agrees_with_the_plain_one(self):
        # Only the kernel is optimised, which keeps the build short.
        self.run_program(*COMPILER, "-O3", "-c", ROOT / "src/deform/kernel_neon.c")
        others = [path for pattern in SOURCES for path in sorted(ROOT.glob(pattern))
                  if path.name not in ("kernel_neon.c", "parallel.c")]
        self.run_program(*COMPILER, *others, "kernel_neon.o", "-static", "-lm", "-o", "check")
        self.assertLess(float(self.run_program("qemu-aarch64", "./check").stdout), 5e-5)


if __name__ == "__main__":
    unittest.main()
