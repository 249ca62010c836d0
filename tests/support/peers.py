"""Other people's software, for the interop tests. Each start is slow, so pass files together."""

import json
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent


def output_of(*words):
    done = subprocess.run([str(word) for word in words], capture_output=True, encoding="utf-8",
                          errors="replace", timeout=600)
    if done.returncode != 0:
        raise AssertionError(f"{words} failed:\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}")
    return done.stdout


def validator_issues(*paths, warnings=True):
    """The Khronos validator's errors and warnings, as "file: CODE at pointer: message"."""
    reports = output_of("node", HERE / "validate.js", *paths).splitlines()
    assert len(reports) == len(paths)
    return [f"{Path(path).name}: {issue['code']} at {issue.get('pointer')}: {issue['message']}"
            for path, report in zip(paths, reports) for issue in json.loads(report)
            if warnings or issue["severity"] == 0]


def three_pose(path, clip=None, time=0.0, turns=()):
    """A GLB in three.js, at `time` in clip number `clip`, and then with each (joint, axis, degrees)
    of `turns`: {"clips": names, "joints": {name: position}, "meshes": vertices of each}."""
    request = json.dumps({"clip": clip, "time": time, "turns": turns})
    return json.loads(output_of("node", HERE / "three_pose.js", path, request))


def run_blender(script, *arguments):
    """Runs a script in headless Blender. Returns the JSON that it prints after "RESULT", if any."""
    output = output_of("blender", "--background", "--factory-startup", "--python-exit-code", "1",
                       "--python", script, "--", *arguments)
    results = [line[len("RESULT"):] for line in output.splitlines() if line.startswith("RESULT")]
    return json.loads(results[-1]) if results else None


def blender_import(*paths, times=()):
    """For each glTF or COLLADA file as Blender imports it: "armatures" (how many), "parents" by
    bone, "weights" ({bone: weight} a vertex), the sizes of "images" in use, the names of "shapes",
    and "rest" and one of "poses" for each time, which hold "joints" by name and "vertices", in
    world space with +Y up."""
    request = {"paths": [str(path) for path in paths], "times": list(times)}
    return run_blender(HERE / "blender_pose.py", json.dumps(request))
