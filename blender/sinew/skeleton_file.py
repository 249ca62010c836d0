"""Joints, and the skeleton file that carries them to and from the command."""

import json
from dataclasses import dataclass
from pathlib import Path

from mathutils import Matrix, Quaternion, Vector


@dataclass
class Joint:
    name: str
    parent: str | None
    frame: Matrix  # rigid, in sinew's space, with +Y along the bone
    length: float  # 0 if the tail is unknown
    role: str | None
    deforms: bool

    @property
    def head(self) -> Vector:
        return self.frame.translation

    @property
    def tail(self) -> Vector:
        return self.frame @ Vector((0, self.length, 0))


def xyzw(rotation: Quaternion) -> list[float]:
    return [rotation.x, rotation.y, rotation.z, rotation.w]


def from_xyzw(values: list[float]) -> Quaternion:
    return Quaternion((values[3], *values[:3])).normalized()


def write_skeleton(joints: list[Joint], path: Path) -> None:
    entries = [{"name": joint.name, "parent": joint.parent, "position": list(joint.head),
                "tail": list(joint.tail) if joint.length else None,
                "rotation": xyzw(joint.frame.to_quaternion()), "role": joint.role,
                "deforms": joint.deforms} for joint in joints]
    path.write_text(json.dumps({
        "format": "sinew-skeleton", "version": 1,
        "joints": [{key: value for key, value in entry.items() if value is not None}
                   for entry in entries]}))


def read_skeleton(path: Path) -> list[Joint]:
    """Of a file that the command wrote, in which parents come first."""
    entries = json.loads(path.read_bytes())["joints"]
    positions = {entry["name"]: entry["position"] for entry in entries}
    joints = []
    for entry in entries:
        head = Vector(entry["position"])
        tail = entry.get("tail", entry["position"])
        length = (Vector(positions[tail] if isinstance(tail, str) else tail) - head).length
        joints.append(Joint(entry["name"], entry.get("parent"),
                            Matrix.LocRotScale(head, from_xyzw(entry["rotation"]), None), length,
                            entry.get("role"), entry.get("deforms", True)))
    return joints
