"""What the benchmark scripts share: the armadillo, mesh files, and timed runs of the command."""

import json
import os
import subprocess
import tarfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
SINEW = Path(os.environ.get("SINEW_BUILD", ROOT / "build")) / "sinew"
CGAL_DATA = Path("/usr/share/doc/libcgal-dev/data.tar.gz")


@dataclass
class Mesh:
    vertices: np.ndarray
    triangles: np.ndarray

    def subdivided(self) -> "Mesh":
        """Four triangles for each, through the middles of the edges."""
        count = len(self.vertices)
        ends = np.sort(np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=2))
        edges, numbers = np.unique(ends[..., 0] * count + ends[..., 1], return_inverse=True)
        middles = (self.vertices[edges // count] + self.vertices[edges % count]) / 2
        a, b, c = self.triangles.T
        ab, bc, ca = numbers.reshape(-1, 3).T + count
        pieces = np.stack([a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca], axis=1)
        return Mesh(np.concatenate([self.vertices, middles]), pieces.reshape(-1, 3))

    def write_obj(self, path: Path) -> None:
        with path.open("w") as file:
            for line, rows in ("v %.7g %.7g %.7g\n", self.vertices), \
                              ("f %d %d %d\n", self.triangles + 1):
                for block in np.array_split(rows, len(rows) // 100_000 + 1):
                    file.write(line * len(block) % tuple(block.ravel().tolist()))


def armadillo_off() -> bytes:
    """The Stanford armadillo with 26,002 vertices, as Debian's CGAL package ships it."""
    if not CGAL_DATA.exists():
        raise SystemExit(f"{CGAL_DATA} is missing: install the package libcgal-dev")
    with tarfile.open(CGAL_DATA) as archive:
        file = archive.extractfile("data/meshes/armadillo.off")
        assert file is not None
        return file.read()


def armadillo() -> Mesh:
    words = armadillo_off().split()
    end = 4 + 3 * int(words[1])
    return Mesh(np.array(words[4:end], float).reshape(-1, 3),
                np.array(words[end:], int).reshape(-1, 4)[:, 1:])


@dataclass
class Run:
    seconds: float
    processor_seconds: float  # of all threads; steadier than the clock on a busy machine
    megabytes: float  # the most that was resident
    stages: dict[str, float]


def run_once(*words: object) -> Run:
    """A child's peak memory starts at its parent's, so a small `time` stands between the two."""
    command = ["/usr/bin/time", "--format=%M", SINEW, *words, "--json"]
    before, start = os.times(), time.perf_counter()
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    seconds, after = time.perf_counter() - start, os.times()
    if done.returncode != 0:
        raise SystemExit(done.stdout + done.stderr)
    used = sum(after[2:4]) - sum(before[2:4])
    return Run(seconds, used, int(done.stderr.split()[-1]) * 1024 / 1e6,
               json.loads(done.stdout)["seconds"])


def best_run(repeats: int, *words: object) -> Run:
    return min((run_once(*words) for _ in range(repeats)), key=lambda run: run.seconds)


def memory_limit(vertex_count: int) -> float:
    """Megabytes that a rig may take."""
    return 60 + 400e-6 * vertex_count


def stage_list(run: Run) -> str:
    return ", ".join(f"{stage} {seconds:.3f}" for stage, seconds in run.stages.items()
                     if stage != "total")
