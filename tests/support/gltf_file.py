"""Reads and builds glTF files without sinew, so that tests can judge what sinew writes."""

import base64
import json
import struct
from pathlib import Path
from urllib.parse import unquote

import numpy as np

COMPONENTS = {5120: "i1", 5121: "u1", 5122: "i2", 5123: "u2", 5125: "u4", 5126: "f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


def local_matrix(node):
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    x, y, z, w = node.get("rotation", [0, 0, 0, 1])
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]], float)
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * node.get("scale", [1, 1, 1])
    matrix[:3, 3] = node.get("translation", [0, 0, 0])
    return matrix


class Gltf:
    """A document, `doc`, and its one buffer, `blob`. Without a path it starts empty."""

    def __init__(self, path=None):
        self.doc, self.blob = {"asset": {"version": "2.0"}}, b""
        raw = Path(path).read_bytes() if path else b""
        if raw.startswith(b"glTF"):
            size = struct.unpack_from("<I", raw, 12)[0]
            self.doc, self.blob = json.loads(raw[20:20 + size]), raw[28 + size:]
        elif raw:
            self.doc = json.loads(raw)
            for buffer in self.doc.get("buffers", []):
                self.blob = (Path(path).parent / unquote(buffer["uri"])).read_bytes()

    @property
    def nodes(self):
        return self.doc.get("nodes", [])

    def node_index(self, name):
        return [node.get("name") for node in self.nodes].index(name)

    def parents(self):
        above = {c: n for n, node in enumerate(self.nodes) for c in node.get("children", [])}
        return [above.get(n, -1) for n in range(len(self.nodes))]

    def view(self, index):
        view = self.doc["bufferViews"][index]
        return self.blob[view.get("byteOffset", 0):][:view["byteLength"]]

    def accessor(self, index):
        """A packed, dense accessor, as sinew writes them: one row an element."""
        spec = self.doc["accessors"][index]
        values = np.frombuffer(self.view(spec["bufferView"]), COMPONENTS[spec["componentType"]],
                               spec["count"] * WIDTHS[spec["type"]], spec.get("byteOffset", 0))
        return values.reshape(spec["count"], -1)

    def world_matrices(self, clip=None, time=0.0):
        """One a node: at rest, or at the keys of clip number `clip` that are nearest to `time`."""
        nodes = [dict(node) for node in self.nodes]
        animation = {"channels": []} if clip is None else self.doc["animations"][clip]
        for channel in animation["channels"]:
            sampler, target = animation["samplers"][channel["sampler"]], channel["target"]
            key = np.abs(self.accessor(sampler["input"]) - time).argmin()
            key = 3 * key + 1 if sampler.get("interpolation") == "CUBICSPLINE" else key
            nodes[target["node"]][target["path"]] = self.accessor(sampler["output"])[key]
        parents, world = self.parents(), np.array([local_matrix(node) for node in nodes])
        pending = [n for n, parent in enumerate(parents) if parent < 0]
        for n in pending:
            for child in nodes[n].get("children", []):
                world[child] = world[n] @ world[child]
                pending.append(child)
        return world

    def joint_positions(self, clip=None, time=0.0):
        """The world position of each joint of a skin, by name."""
        world = self.world_matrices(clip, time)
        return {self.nodes[j].get("name"): world[j, :3, 3]
                for skin in self.doc["skins"] for j in skin["joints"]}

    def vertex_sets(self):
        """(node, attributes) for each distinct set of vertices that a node places."""
        return [(node, attributes) for node in self.nodes if "mesh" in node for attributes in {
            primitive["attributes"]["POSITION"]: primitive["attributes"]
            for primitive in self.doc["meshes"][node["mesh"]]["primitives"]}.values()]

    def dense_weights(self, node, attributes):
        """A row a vertex, and a column for each joint of the node's skin."""
        count = self.doc["accessors"][attributes["POSITION"]]["count"]
        dense = np.zeros((count, len(self.doc["skins"][node["skin"]]["joints"])))
        for name in (name for name in attributes if name.startswith("JOINTS_")):
            np.add.at(dense, (np.arange(count)[:, None], self.accessor(attributes[name])),
                      self.accessor(attributes[name.replace("JOINTS", "WEIGHTS")]))
        return dense

    def positions(self, clip=None, time=0.0):
        """All vertices in world space, skinned, in the order of vertex_sets()."""
        world, placed = self.world_matrices(clip, time), []
        for node, attributes in self.vertex_sets():
            points = self.accessor(attributes["POSITION"])
            points = np.c_[points, np.ones(len(points))]
            if "skin" in node:
                skin = self.doc["skins"][node["skin"]]
                inverse = self.accessor(skin["inverseBindMatrices"]).reshape(-1, 4, 4)
                palette = world[skin["joints"]] @ inverse.transpose(0, 2, 1)
                blend = self.dense_weights(node, attributes) @ palette.reshape(-1, 16)
                placed.append(np.einsum("vij,vj->vi", blend.reshape(-1, 4, 4), points))
            else:
                placed.append(points @ world[[n is node for n in self.nodes].index(True)].T)
        return np.concatenate(placed)[:, :3]

    def add(self, list_name, **spec):
        """Appends an object to one of the document's lists, and returns its index."""
        self.doc.setdefault(list_name, []).append(spec)
        return len(self.doc[list_name]) - 1

    def add_view(self, data, **spec):
        offset = len(self.blob)
        self.blob += data + b"\0" * (-len(data) % 4)
        return self.add("bufferViews", buffer=0, byteOffset=offset, byteLength=len(data), **spec)

    def add_accessor(self, rows, kind="f4", **spec):
        values = np.array(rows, kind).reshape(len(rows), -1)
        return self.add(
            "accessors", bufferView=self.add_view(values.tobytes()), count=len(values),
            componentType={name: code for code, name in COMPONENTS.items()}[kind],
            type={width: name for name, width in WIDTHS.items()}[values.shape[1]],
            min=values.min(0).tolist(), max=values.max(0).tolist(), **spec)

    def encode(self, binary=True):
        """A GLB, or else JSON with a data URI."""
        buffer = {"byteLength": len(self.blob)}
        if not binary:
            buffer["uri"] = "data:application/gltf-buffer;base64,"
            buffer["uri"] += base64.b64encode(self.blob).decode()
        text = json.dumps(({"buffers": [buffer]} if self.blob else {}) | self.doc).encode()
        if not binary:
            return text
        text += b" " * (-len(text) % 4)
        body = struct.pack("<I4s", len(text), b"JSON") + text
        body += struct.pack("<I4s", len(self.blob), b"BIN\0") + self.blob
        return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body

    def save(self, path):
        Path(path).write_bytes(self.encode(Path(path).suffix == ".glb"))
        return path
