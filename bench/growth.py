#!/usr/bin/python3
"""Shows how the time and memory of `sinew rig` grow with the vertices and with the loose parts.

Exits with 1 if ten times the size costs more than twelve times the processor time, or if the
memory passes its limit.
"""

import argparse
import tempfile
from pathlib import Path
from typing import Callable

import numpy as np

from measuring import Mesh, armadillo, best_run, memory_limit, stage_list

MOST_GROWTH = 12


def with_vertices(count: int) -> Mesh:
    """The armadillo, subdivided as often as fits, then with a vertex in some triangles' middles."""
    mesh = armadillo()
    while len(mesh.vertices) + 3 * len(mesh.triangles) // 2 <= count:
        mesh = mesh.subdivided()
    while (missing := min(count - len(mesh.vertices), len(mesh.triangles))) > 0:
        chosen = np.linspace(0, len(mesh.triangles) - 1, missing).round().astype(int)
        a, b, c = mesh.triangles[chosen].T
        middles = len(mesh.vertices) + np.arange(missing)
        vertices = np.concatenate([mesh.vertices, mesh.vertices[mesh.triangles[chosen]].mean(1)])
        triangles = mesh.triangles.copy()
        triangles[chosen, 2] = middles
        added = np.stack([b, c, middles, c, a, middles], axis=1).reshape(-1, 3)
        mesh = Mesh(vertices, np.insert(triangles, np.repeat(chosen, 2), added, axis=0))
    return mesh


def with_parts(count: int) -> Mesh:
    """The armadillo with closed studs on its skin, of which every second one floats above it."""
    body = armadillo()
    size = np.ptp(body.vertices, axis=0).max()
    seats = body.vertices[np.random.default_rng(1).choice(body.triangles, count, replace=False)]
    normals = np.cross(seats[:, 1] - seats[:, 0], seats[:, 2] - seats[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    centres = seats.mean(axis=1) + normals * size * 0.018 * (np.arange(count) % 2)[:, None]
    corners = np.concatenate([np.eye(3), -np.eye(3)]) * size * 0.003
    faces = np.array([[0, 1, 2], [1, 3, 2], [3, 4, 2], [4, 0, 2],
                      [1, 0, 5], [3, 1, 5], [4, 3, 5], [0, 4, 5]])
    firsts = len(body.vertices) + len(corners) * np.arange(count)
    return Mesh(np.concatenate([body.vertices, *(centres[:, None] + corners)]),
                np.concatenate([body.triangles, *(firsts[:, None, None] + faces)]))


def climb(unit: str, make: Callable[[int], Mesh], most: int, repeats: int,
          flags: list[str]) -> bool:
    """Rigs a hundredth, a tenth and the whole of `most`. False if a goal is missed."""
    is_good, before = True, None
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "mesh.obj")
        for count in most // 100, most // 10, most:
            mesh = make(count)
            mesh.write_obj(source)
            run = best_run(repeats, "rig", source, "-o", source.with_suffix(".glb"), *flags)
            growth = run.processor_seconds / (before or run).processor_seconds
            limit = memory_limit(len(mesh.vertices))
            print(f"{count:,} {unit}: {run.seconds:.2f} s, processor {run.processor_seconds:.2f} s"
                  + (f" ({growth:.1f} times the last)" if before else "")
                  + f"; {run.megabytes:.0f} MB (limit {limit:.0f})\n    {stage_list(run)}",
                  flush=True)
            is_good &= growth <= MOST_GROWTH and run.megabytes <= limit
            before = run
    return is_good


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("vertices", "parts"))
    parser.add_argument("--repeats", type=int, default=3, help="the best run counts")
    parser.add_argument("--flags", default="", help="further options of sinew rig")
    options = parser.parse_args()
    ladders = ("vertices", with_vertices, 4_000_000), ("parts", with_parts, 10_000)
    return int(not all([climb(unit, make, most, options.repeats, options.flags.split())
                        for unit, make, most in ladders if options.only in (None, unit)]))


if __name__ == "__main__":
    raise SystemExit(main())
