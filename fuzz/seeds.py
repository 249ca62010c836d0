"""Usage: seeds.py FOLDER. Writes the files that fuzzing starts from, into FOLDER/TARGET/."""

import json
import sys
from pathlib import Path

import bvh_files
import foreign_files
import gltf_scenes
import mesh_files


def seeds() -> dict[str, bytes]:
    """The extension of each name is its target."""
    files: dict[str, bytes] = mesh_files.every_spelling()
    files["prism.mtl"] = mesh_files.MTL.encode()
    files["paths.mtl"] = mesh_files.MTL.replace("skin.png", "C:\\art\\Textures\\SKIN.tga").encode()
    for name in ("textured.obj", "prism.mtl", "ply_ascii.ply", "text.stl", "plain.off"):
        text = files[name].decode()
        files[f"wide_{name}"] = text.replace("\n", "\r\n").encode("utf-16")
        files[f"legacy_{name}"] = text.replace("prism", "pr\xefsm").encode("cp1252")
    for name in ("rigged", "decorated", "packed", "every_mode", "instanced", "meshopt_compressed"):
        scene = getattr(gltf_scenes, name)()
        scene.doc["buffers"] = [{"byteLength": len(scene.blob)}]
        files[f"{name}.gltf"] = json.dumps(scene.doc, separators=(",", ":")).encode() + b"\0"
        files[f"{name}.gltf"] += scene.blob
    files["binary.gltf"] = gltf_scenes.column().encode()
    files["foreign.dae"] = foreign_files.collada().encode()
    files["clips.dae"] = foreign_files.collada(foreign_files.CLIPS).encode()
    files["text.gltf"] = gltf_scenes.column().encode(binary=False)
    files["leg.json"] = gltf_scenes.SKELETON.encode()
    return files | bvh_files.spellings()


def main(folder: Path) -> None:
    for name, data in seeds().items():
        target = folder / Path(name).suffix[1:]
        target.mkdir(parents=True, exist_ok=True)
        (target / name).write_bytes(data)
    (folder / "textures").mkdir(exist_ok=True)
    (folder / "textures/skin.png").write_bytes(mesh_files.png())
    (folder / "textures/skin.tga").write_bytes(mesh_files.tga())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
