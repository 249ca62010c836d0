"""The GLB container, as far as sinew and the add-on use it: one buffer, and packed accessors.

Blender's own glTF add-on will not do here: it splits and reorders vertices, and drops bone tails.
"""

import json
import struct
from pathlib import Path
from typing import Any

import numpy

from .space import Array

Json = dict[str, Any]

_COMPONENTS = {5121: "<u1", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}
_HEADER = struct.Struct("<4sII")
_CHUNK = struct.Struct("<I4s")


class Writer:
    def __init__(self) -> None:
        self.document: Json = {"asset": {"version": "2.0"}}
        self._binary = bytearray()

    def add(self, kind: str, item: Json) -> int:
        """Appends to one of the document's lists, and returns the index."""
        self.document.setdefault(kind, []).append(item)
        return len(self.document[kind]) - 1

    def accessor(self, values: Array, component: str = "<f4") -> int:
        rows = numpy.ascontiguousarray(values, component).reshape(len(values), -1)
        view = self.add("bufferViews",
                        {"buffer": 0, "byteOffset": len(self._binary), "byteLength": rows.nbytes})
        self._binary += rows.tobytes() + bytes(-rows.nbytes % 4)
        return self.add("accessors", {
            "bufferView": view, "count": len(rows),
            "componentType": next(code for code, name in _COMPONENTS.items() if name == component),
            "type": next(name for name, width in _WIDTHS.items() if width == rows.shape[1])})

    def save(self, path: Path) -> None:
        text = json.dumps(self.document | {"buffers": [{"byteLength": len(self._binary)}]}).encode()
        text += b" " * (-len(text) % 4)
        size = _HEADER.size + 2 * _CHUNK.size + len(text) + len(self._binary)
        path.write_bytes(b"".join([_HEADER.pack(b"glTF", 2, size),
                                   _CHUNK.pack(len(text), b"JSON"), text,
                                   _CHUNK.pack(len(self._binary), b"BIN\0"), self._binary]))


class Reader:
    def __init__(self, path: Path) -> None:
        self._bytes = path.read_bytes()
        length, _ = _CHUNK.unpack_from(self._bytes, _HEADER.size)
        start = _HEADER.size + _CHUNK.size
        self.document: Json = json.loads(self._bytes[start:start + length])
        self._binary_start = start + length + _CHUNK.size

    def accessor(self, index: int) -> Array:
        """One row an element."""
        accessor = self.document["accessors"][index]
        view = self.document["bufferViews"][accessor["bufferView"]]
        start = self._binary_start + view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        width = _WIDTHS[accessor["type"]]
        return numpy.frombuffer(self._bytes, _COMPONENTS[accessor["componentType"]],
                                accessor["count"] * width, start).reshape(-1, width)
