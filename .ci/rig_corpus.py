"""Rigs every model under a folder, and demands weight on each vertex and valid glTF."""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests/support"))

from gltf_file import Gltf  # noqa: E402
from peers import validator_issues  # noqa: E402


def faults_of(model: Path, rigged: Path) -> list[str]:
    command = [ROOT / "build/sinew", "rig", model, "-o", rigged, "--quiet"]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        return [done.stderr.strip()]
    result = Gltf(rigged)
    for node, attributes in result.vertex_sets():
        if abs(result.dense_weights(node, attributes).sum(1) - 1).max() > 1e-5:
            return ["a vertex has no weight"]
    return []


def main(corpus: Path) -> int:
    models = [path for path in sorted(corpus.rglob("*")) if path.suffix in (".glb", ".obj", ".fbx")]
    with tempfile.TemporaryDirectory() as scratch:
        results = {model: Path(scratch, f"{model.name}.glb") for model in models}
        faults = [f"{model}: {fault}" for model, rigged in results.items()
                  for fault in faults_of(model, rigged)]
        faults = faults or validator_issues(*results.values(), warnings=False)
    print(*faults, f"{len(models)} models rigged, {len(faults)} faults", sep="\n")
    return 1 if faults or not models else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
