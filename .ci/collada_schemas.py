"""Usage: collada_schemas.py FOLDER. Checks sinew's COLLADA against the Khronos schemas in FOLDER.

The schemas, collada_schema_1_4_1.xsd and collada_schema_1_5.xsd, are not part of the project, so
this is no test; .ci/evaluate calls it where they are at hand.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests/support"))

import foreign_files  # noqa: E402
import gltf_scenes as scenes  # noqa: E402
from harness import SINEW  # noqa: E402

SCHEMAS = {"1.5": "collada_schema_1_5.xsd", "1.4.1": "collada_schema_1_4_1.xsd"}


def inputs() -> dict[str, bytes]:
    awkward = scenes.rigged(scenes.AWKWARD_NAMES)
    for name in "meshes", "materials", "images", "animations":
        awkward.doc[name][0]["name"] = "1 <\x01> & 😀"
    awkward.doc["materials"][0] |= {"alphaMode": "BLEND", "doubleSided": True,
                                    "normalTexture": {"index": 0}, "emissiveTexture": {"index": 0}}
    return {"awkward.glb": awkward.encode(), "decorated.glb": scenes.decorated().encode(),
            "modes.glb": scenes.every_mode().encode(), "instanced.glb": scenes.instanced().encode(),
            "pivots.fbx": foreign_files.fbx().encode(), "skeleton.json": scenes.SKELETON.encode()}


def check(schemas: Path, scratch: Path) -> int:
    failures = 0
    for version, schema in SCHEMAS.items():
        outputs = []
        for name, data in inputs().items():
            (scratch / name).write_bytes(data)
            outputs.append(scratch / f"{name}-{version}.dae")
            subprocess.run([SINEW, "convert", scratch / name, "-o", outputs[-1], "--quiet",
                            "--collada-version", version], check=True)
        failures += subprocess.run(["xmllint", "--nonet", "--noout", "--schema", schemas / schema,
                                    *outputs]).returncode != 0
    return failures


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(check(Path(sys.argv[1]), Path(folder)))
