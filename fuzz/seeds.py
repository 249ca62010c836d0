"""Usage: seeds.py FOLDER. Writes the files that fuzzing starts from, into FOLDER/TARGET/."""

import sys
from pathlib import Path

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
    return files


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
