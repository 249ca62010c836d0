#!/usr/bin/python3
"""Times contraction beside CGAL's mean curvature flow skeleton, on the armadillo.

sinew's time is that of the whole command, with reading and writing; CGAL's is that of its one
call. Both are processor time. Exits with 1 if sinew takes more than half as long.
"""

import subprocess
import tempfile
from pathlib import Path

from measuring import SINEW, armadillo_off, best_run

GOAL = 0.5
REPEATS = 3


def build_peer() -> Path:
    """Keeps the program in the build folder, since it takes a minute to compile."""
    source = Path(__file__).with_name("contraction_cgal.cpp")
    peer = SINEW.with_name(source.stem)
    if not peer.exists() or peer.stat().st_mtime < source.stat().st_mtime:
        subprocess.run(["c++", "-O2", "-DNDEBUG", "-DCGAL_EIGEN3_ENABLED", "-I/usr/include/eigen3",
                        source, "-o", peer, "-lgmp", "-lmpfr"], check=True)
    return peer


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        mesh = Path(folder, "armadillo.off")
        mesh.write_bytes(armadillo_off())
        peer = build_peer()
        cgal = min(float(subprocess.check_output([peer, mesh]).split()[0]) for _ in range(REPEATS))
        ours = best_run(REPEATS, "skeleton", mesh, "--extract", "contraction", "--body", "free",
                        "-o", mesh.with_suffix(".json")).processor_seconds
    print(f"sinew {ours:.2f} s, CGAL {cgal:.2f} s: {ours / cgal:.2f} of its time (goal {GOAL})")
    return int(ours / cgal > GOAL)


if __name__ == "__main__":
    raise SystemExit(main())
