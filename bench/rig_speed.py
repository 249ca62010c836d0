#!/usr/bin/python3
"""Times the whole `sinew rig`, from OBJ to GLB, beside Blender's automatic weights alone.

Both get the armadillo, then the same subdivided once and twice. Blender is handed the skeleton
that sinew found. Exits with 1 if a ratio or the memory misses its goal.
"""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

from measuring import armadillo, best_run, memory_limit, stage_list

GOALS = (4, 12, 30)  # times as fast as Blender


def time_blender(rigged: Path) -> dict[str, float]:
    script = Path(__file__).with_name("blender_weights.py")
    done = subprocess.run(["blender", "--background", "--factory-startup", "--python-exit-code",
                           "1", "--python", script, "--", rigged], capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stdout + done.stderr)
    return json.loads(done.stdout.split("RESULT")[1].splitlines()[0])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, choices=(1, 2, 3), default=3)
    parser.add_argument("--repeats", type=int, default=5, help="of sinew; the best counts")
    options = parser.parse_args()

    mesh, missed = armadillo(), False
    with tempfile.TemporaryDirectory() as folder:
        source, rigged = Path(folder, "armadillo.obj"), Path(folder, "armadillo.glb")
        for level, goal in enumerate(GOALS[:options.sizes]):
            mesh = mesh.subdivided() if level else mesh
            mesh.write_obj(source)
            run = best_run(options.repeats, "rig", source, "-o", rigged)
            blender = time_blender(rigged)
            ratio, limit = blender["seconds"] / run.seconds, memory_limit(len(mesh.vertices))
            missed |= ratio < goal or run.megabytes > limit
            print(f"{len(mesh.vertices):,} vertices: sinew {run.seconds:.2f} s, "
                  f"Blender {blender['seconds']:.2f} s, {ratio:.1f} times as fast (goal {goal}); "
                  f"{run.megabytes:.0f} MB (limit {limit:.0f})\n"
                  f"    processor time: sinew {run.processor_seconds:.2f} s, "
                  f"Blender {blender['processor_seconds']:.2f} s; "
                  f"Blender weighted {blender['weighted']:.0%} of the vertices\n"
                  f"    {stage_list(run)}", flush=True)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
