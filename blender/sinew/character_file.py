"""Meshes, weights and poses, and the GLB files that carry them to and from the command."""

from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

import numpy
from mathutils import Matrix, Vector

from . import glb
from .skeleton_file import Joint, from_xyzw, xyzw
from .space import Array

# Each joint's matrix in sinew's space, by its name.
Pose = dict[str, Matrix]

SLOTS_A_SET = 4  # of glTF's JOINTS_n and WEIGHTS_n


@dataclass
class Weights:
    joints: Array  # vertices x influences: indices into a list of joints
    values: Array  # likewise; 0 in unused slots


@dataclass
class Part:
    """One mesh, in sinew's space."""
    name: str
    positions: Array
    triangles: Array
    looks: Array | None = None  # a number for each triangle, which survives patching
    uvs: Array | None = None
    weights: Weights | None = None


def _local(pose: Pose, joint: Joint) -> Matrix:
    matrix = pose[joint.name]
    return pose[joint.parent].inverted_safe() @ matrix if joint.parent else matrix


def _add_skin(file: glb.Writer, joints: Sequence[Joint]) -> None:
    """Joints become the first nodes, in their order."""
    rest = {joint.name: joint.frame for joint in joints}
    numbers = {joint.name: number for number, joint in enumerate(joints)}
    for joint in joints:
        translation, rotation, _ = _local(rest, joint).decompose()
        facts = {"version": 1, "tail": [0, joint.length, 0] if joint.length else None,
                 "role": joint.role, "deforms": joint.deforms}
        node = file.add("nodes", {
            "name": joint.name, "translation": list(translation), "rotation": xyzw(rotation),
            "extras": {"sinew": {key: fact for key, fact in facts.items() if fact is not None}}})
        if joint.parent:
            file.document["nodes"][numbers[joint.parent]].setdefault("children", []).append(node)
    inverses = numpy.array([joint.frame.inverted().transposed() for joint in joints])
    file.add("skins", {"joints": list(numbers.values()),
                       "inverseBindMatrices": file.accessor(inverses)})


def _add_part(file: glb.Writer, part: Part) -> int:
    attributes = {"POSITION": file.accessor(part.positions)}
    if part.uvs is not None:
        attributes["TEXCOORD_0"] = file.accessor(part.uvs)
    if part.weights:
        for number in range(part.weights.values.shape[1] // SLOTS_A_SET):
            slots = slice(number * SLOTS_A_SET, (number + 1) * SLOTS_A_SET)
            attributes[f"JOINTS_{number}"] = file.accessor(part.weights.joints[:, slots], "<u2")
            attributes[f"WEIGHTS_{number}"] = file.accessor(part.weights.values[:, slots])
    looks = numpy.zeros(len(part.triangles), int) if part.looks is None else part.looks
    primitives = [{"attributes": attributes,
                   "indices": file.accessor(part.triangles[looks == look].ravel(), "<u4"),
                   "material": file.add("materials", {"name": str(look)})}
                  for look in numpy.unique(looks)]
    mesh = file.add("meshes", {"name": part.name, "primitives": primitives})
    skin = {"skin": 0} if part.weights else {}
    return file.add("nodes", {"name": part.name, "mesh": mesh, **skin})


def _add_clip(file: glb.Writer, joints: Sequence[Joint], poses: Sequence[Pose], fps: float) -> None:
    times = file.accessor(numpy.arange(len(poses)) / fps)
    clip: glb.Json = {"samplers": [], "channels": []}
    for node, joint in enumerate(joints):
        translations, rotations, scales = zip(*(_local(pose, joint).decompose() for pose in poses))
        for path, keys in [("translation", translations), ("scale", scales),
                           ("rotation", [xyzw(rotation) for rotation in rotations])]:
            clip["channels"].append({"sampler": len(clip["samplers"]),
                                     "target": {"node": node, "path": path}})
            clip["samplers"].append({"input": times, "output": file.accessor(numpy.array(keys))})
    file.add("animations", clip)


def write_character(path: Path, parts: Sequence[Part], joints: Sequence[Joint] = (),
                    poses: Sequence[Pose] = (), fps: float = 1) -> None:
    file = glb.Writer()
    if joints:
        _add_skin(file, joints)
    if poses:
        _add_clip(file, joints, poses, fps)
    roots = [number for number, joint in enumerate(joints) if not joint.parent]
    file.add("scenes", {"nodes": roots + [_add_part(file, part) for part in parts]})
    file.save(path)


def _primitives(file: glb.Reader) -> Iterator[tuple[glb.Json, glb.Json]]:
    """Each with the node that shows it."""
    for node in file.document["nodes"]:
        if "mesh" in node:
            for primitive in file.document["meshes"][node["mesh"]]["primitives"]:
                yield node, primitive


def read_weights(path: Path, joints: Sequence[Joint]) -> dict[str, Weights]:
    """By the name of the part."""
    file = glb.Reader(path)
    numbers = {joint.name: number for number, joint in enumerate(joints)}
    found = {}
    for node, primitive in _primitives(file):
        # A skin may have a common root of the command's own, which has no weight.
        renumbered = numpy.array([numbers.get(file.document["nodes"][joint].get("name"), 0)
                                  for joint in file.document["skins"][node["skin"]]["joints"]])
        slots, values = (numpy.hstack([file.accessor(index) for name, index
                                       in sorted(primitive["attributes"].items())
                                       if name.startswith(kind)]) for kind in ("JOINTS", "WEIGHTS"))
        found[node["name"]] = Weights(renumbered[slots], values)
    return found


def read_parts(path: Path) -> list[Part]:
    """The meshes of a posed character: a part for each name and look."""
    file = glb.Reader(path)
    parts = []
    for node, primitive in _primitives(file):
        attributes = primitive["attributes"]
        triangles = file.accessor(primitive["indices"]).reshape(-1, 3)
        look = int(file.document["materials"][primitive["material"]]["name"])
        uvs = file.accessor(attributes["TEXCOORD_0"]) if "TEXCOORD_0" in attributes else None
        parts.append(Part(node["name"], file.accessor(attributes["POSITION"]), triangles,
                          numpy.full(len(triangles), look), uvs))
    return parts


def _sample_clip(file: glb.Reader, clip: glb.Json, joints: Sequence[Joint],
                 fps: float) -> list[Pose]:
    duration = max(file.accessor(sampler["input"])[-1, 0] for sampler in clip["samplers"])
    times = numpy.arange(round(duration * fps) + 1) / fps
    tracks = {}
    for channel in clip["channels"]:
        sampler, target = clip["samplers"][channel["sampler"]], channel["target"]
        key_times = file.accessor(sampler["input"]).ravel()
        columns = [numpy.interp(times, key_times, column)
                   for column in file.accessor(sampler["output"]).T]
        tracks[target["node"], target["path"]] = numpy.transpose(columns).tolist()

    poses: list[Pose] = [{} for _ in times]
    for number, joint in enumerate(joints):
        node = file.document["nodes"][number]
        translations, rotations = (
            tracks.get((number, path), [node.get(path, nothing)] * len(times))
            for path, nothing in [("translation", [0, 0, 0]), ("rotation", [0, 0, 0, 1])])
        for pose, translation, rotation in zip(poses, translations, rotations):
            local = Matrix.LocRotScale(Vector(translation), from_xyzw(rotation), None)
            pose[joint.name] = pose[joint.parent] @ local if joint.parent else local
    return poses


def read_clips(path: Path, joints: Sequence[Joint], fps: float) -> dict[str, list[Pose]]:
    """A pose a frame, by the clip's name. `sinew animate` leaves the joints' nodes in place."""
    file = glb.Reader(path)
    return {clip["name"]: _sample_clip(file, clip, joints, fps)
            for clip in file.document.get("animations", [])}
