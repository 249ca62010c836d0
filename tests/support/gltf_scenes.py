"""Small glTF files and a skeleton file that use every feature, for tests and for fuzzing."""

import ctypes
import ctypes.util
import struct

import numpy as np

from gltf_file import Gltf
from mesh_files import png

# A closed square column along Y, in five rings of four.
POINTS = np.array([[x, y, z] for y in range(5)
                   for x, z in ((-.5, -.5), (.5, -.5), (.5, .5), (-.5, .5))], "f4")
TRIANGLES = np.array([[0, 1, 2], [0, 2, 3], [16, 18, 17], [16, 19, 18]] + [
    [4 * ring + corner for corner in corners] for ring in range(4) for a in range(4)
    for corners in ((a, a + 4, (a + 1) % 4), ((a + 1) % 4, a + 4, (a + 1) % 4 + 4))])
NORMALS = (POINTS * [1, 0, 1] * 2 ** .5).astype("f4")
UVS = (POINTS[:, :2] / [1, 4] + [.5, 0]).astype("f4")
JOINTS = np.array([[0, 1, 0, 0]] * 20)
WEIGHTS = np.array([[1 - share, share, 0, 0] for share in np.repeat([.1, .2, .5, .8, .9], 4)], "f4")
BULGE = (NORMALS * (POINTS[:, 1:2] == 2)).astype("f4")
QUARTER_TURN = [0, 0, .5 ** .5, .5 ** .5]

AWKWARD_NAMES = ('mixamorig:<Hips> & "co"', "左腕 1.a(0)")

SKELETON = """{
  "format": "sinew-skeleton",
  "version": 1,
  "joints": [
    {"name": "base", "position": [0, 0, 0], "rotation": [0, 0, 0, 1], "deforms": false},
    {"name": "thigh", "parent": "base", "position": [1, 4, 0], "tail": "shin",
     "rotation": [1, 0, 0, 0], "role": "leftUpperLeg"},
    {"name": "shin", "parent": "thigh", "position": [1, 2, 0], "tail": [1, 0, 0],
     "role": "leftLowerLeg"},
    {"name": "roll", "parent": "thigh", "position": [1, 3, 0], "twistSource": "shin",
     "twistShare": 0.5}
  ]
}
"""


def column():
    """The least that holds the column: one node, one primitive."""
    gltf = Gltf()
    primitive = {"attributes": {"POSITION": gltf.add_accessor(POINTS)},
                 "indices": gltf.add_accessor(TRIANGLES.ravel(), "u2")}
    gltf.add("meshes", name="column", primitives=[primitive])
    gltf.add("scenes", nodes=[gltf.add("nodes", name="column", mesh=0)])
    return gltf


def first_primitive(gltf):
    return gltf.doc["meshes"][0]["primitives"][0]


def add_channel(gltf, clip, target, times, values, **sampler):
    clip["samplers"].append({"input": gltf.add_accessor(times),
                             "output": gltf.add_accessor(values), **sampler})
    clip["channels"].append({"sampler": len(clip["samplers"]) - 1, "target": target})


def rigged(names=("lower", "upper")):
    """The column with two joints, a texture, a morph target and two clips."""
    gltf = column()
    first_primitive(gltf)["attributes"] |= {
        "NORMAL": gltf.add_accessor(NORMALS), "TEXCOORD_0": gltf.add_accessor(UVS),
        "JOINTS_0": gltf.add_accessor(JOINTS, "u1"), "WEIGHTS_0": gltf.add_accessor(WEIGHTS)}
    first_primitive(gltf).update(material=0, targets=[{"POSITION": gltf.add_accessor(BULGE)}])
    gltf.doc["meshes"][0] |= {"weights": [0], "extras": {"targetNames": ["bulge"]}}
    gltf.add("images", name="skin", bufferView=gltf.add_view(png()), mimeType="image/png")
    gltf.add("textures", source=0)
    gltf.add("materials", name="paint", pbrMetallicRoughness={"baseColorTexture": {"index": 0}})
    upper = gltf.add("nodes", name=names[1], translation=[0, 2, 0])
    lower = gltf.add("nodes", name=names[0], children=[upper])
    binds = np.tile(np.eye(4).ravel(), (2, 1))
    binds[1, 13] = -2
    gltf.nodes[0]["skin"] = gltf.add("skins", joints=[lower, upper],
                                     inverseBindMatrices=gltf.add_accessor(binds))
    gltf.doc["scenes"][0]["nodes"].append(lower)
    bend, hop = gltf.doc["animations"] = [{"name": name, "channels": [], "samplers": []}
                                          for name in ("bend", "hop")]
    add_channel(gltf, bend, {"node": upper, "path": "rotation"}, [0, 1],
                [[0, 0, 0, 1], QUARTER_TURN])
    add_channel(gltf, hop, {"node": lower, "path": "translation"}, [0, .5, 1],
                [[0, 0, 0], [0, 1, 0], [1, 0, 0]])
    return gltf


def decorated():
    """The rigged column with all that sinew carries along without understanding it."""
    gltf = rigged()
    doc, hop = gltf.doc, gltf.doc["animations"][1]
    doc["asset"]["copyright"] = "nobody"
    doc["extensionsUsed"] = ["KHR_lights_punctual", "KHR_materials_ior", "KHR_animation_pointer",
                             "ACME_notes"]
    doc["extensions"] = {
        "KHR_lights_punctual": {"lights": [{"type": "point"}]},
        "ACME_notes": {"node": 1, "accessor": gltf.add_accessor([7, 8, 9]),
                       "bufferView": gltf.add_view(b"private")}}
    gltf.add("cameras", type="perspective", perspective={"yfov": .7, "znear": .1})
    gltf.add("samplers", wrapS=33071)
    doc["textures"][0]["sampler"] = 0
    doc["materials"][0]["extensions"] = {"KHR_materials_ior": {"ior": 1.3}}
    camera = gltf.add("nodes", name="camera", camera=0, translation=[0, 1, 0])
    lamp = gltf.add("nodes", name="lamp", extensions={"KHR_lights_punctual": {"light": 0}})
    doc["scenes"][0]["nodes"].append(
        gltf.add("nodes", name="tripod", children=[camera, lamp], translation=[0, 0, 9]))
    prop = gltf.add("meshes", name="prop", primitives=[
        {"attributes": {"POSITION": gltf.add_accessor(POINTS[:3] + 50)}}])
    gltf.add("scenes", name="store", nodes=[gltf.add("nodes", name="spare", mesh=prop)])
    add_channel(gltf, hop, {"node": 0, "path": "weights"}, [0, 1], [0, 1], interpolation="STEP")
    add_channel(gltf, hop, {"node": 1, "path": "scale"}, [0, 1],
                [[0] * 3, [1] * 3, [1] * 3, [1] * 3, [2] * 3, [0] * 3], interpolation="CUBICSPLINE")
    pointer = {"KHR_animation_pointer": {"pointer": "/materials/0/emissiveFactor"}}
    add_channel(gltf, hop, {"path": "pointer", "extensions": pointer}, [0, 2], [[0] * 3, [1] * 3])
    owners = [doc, first_primitive(gltf), hop["channels"][0], hop["samplers"][0]] + [
        doc[name][0] for name in ("scenes", "nodes", "meshes", "skins", "animations", "materials",
                                  "textures", "images")]
    for number, owner in enumerate(owners):
        owner.setdefault("extras", {})["mark"] = [number, 0.1]
    return gltf


def packed():
    """The column with quantised, interleaved positions and normals, and a sparse morph target."""
    gltf = column()
    gltf.doc["extensionsUsed"] = ["KHR_mesh_quantization"]
    gltf.doc["extensionsRequired"] = ["KHR_mesh_quantization"]
    view = gltf.add_view(b"".join(
        struct.pack("<3hxx3bx", *(2 * point).astype(int), *np.rint(127 * normal).astype(int))
        for point, normal in zip(POINTS, NORMALS)), byteStride=12)
    shared = {"bufferView": view, "count": 20, "type": "VEC3"}
    sparse = {"count": 4, "values": {"bufferView": gltf.add_view(BULGE[8:12].tobytes())},
              "indices": {"bufferView": gltf.add_view(bytes(range(8, 12))), "componentType": 5121}}
    first_primitive(gltf).update(attributes={
        "POSITION": gltf.add("accessors", componentType=5122, **shared),
        "NORMAL": gltf.add("accessors", componentType=5120, normalized=True, byteOffset=8, **shared)
    }, targets=[{"POSITION": gltf.add("accessors", componentType=5126, count=20, type="VEC3",
                                      sparse=sparse)}])
    gltf.nodes[0]["scale"] = [.5] * 3
    return gltf


def every_mode():
    """Seven primitives on five shared vertices, whose modes are their numbers."""
    gltf = column()
    attributes = {"POSITION": gltf.add_accessor(POINTS[:5])}
    gltf.doc["meshes"][0]["primitives"] = [{"attributes": attributes, "mode": mode}
                                           for mode in range(7)]
    return gltf


def instanced():
    """The column as it is, mirrored by a parent's matrix, and twice more by GPU instancing."""
    gltf = column()
    gltf.doc["extensionsUsed"] = ["EXT_mesh_gpu_instancing"]
    mirror = [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 3, 0, 0, 1]
    places = {"attributes": {"TRANSLATION": gltf.add_accessor([[6, 0, 0], [9, 0, 0]])}}
    gltf.doc["scenes"][0]["nodes"] += [
        gltf.add("nodes", matrix=mirror, children=[gltf.add("nodes", mesh=0)]),
        gltf.add("nodes", mesh=0, extensions={"EXT_mesh_gpu_instancing": places})]
    return gltf


def meshopt_encoded(function, values, *sizes):
    encode = getattr(ctypes.CDLL(ctypes.util.find_library("meshoptimizer")), function)
    out = ctypes.create_string_buffer(4096)
    size = encode(out, ctypes.c_size_t(len(out)), values.tobytes(), *map(ctypes.c_size_t, sizes))
    return out.raw[:size]


def meshopt_compressed():
    gltf = column()
    gltf.doc["extensionsUsed"] = ["EXT_meshopt_compression"]
    gltf.blob = b""
    # The filter's numbers are a mantissa of 24 bits, and here the exponent -1.
    halves = ((2 * POINTS).astype("i4") & 0xffffff) - (1 << 24)
    streams = [(meshopt_encoded("meshopt_encodeVertexBuffer", halves, 20, 12),
                {"mode": "ATTRIBUTES", "count": 20, "byteStride": 12, "filter": "EXPONENTIAL"}),
               (meshopt_encoded("meshopt_encodeIndexBuffer", TRIANGLES.astype("u4"), 108),
                {"mode": "TRIANGLES", "count": 108, "byteStride": 2})]
    for view, (data, spec) in zip(gltf.doc["bufferViews"], streams):
        gltf.add_view(data)
        view |= {"buffer": 1, "extensions": {
            "EXT_meshopt_compression": gltf.doc["bufferViews"].pop() | spec}}
    return gltf


def draco_compressed():
    """The rigged column, in Draco's sequential encoding with raw values."""
    gltf = rigged()
    gltf.doc["extensionsUsed"] = ["KHR_draco_mesh_compression"]
    primitive = first_primitive(gltf)
    del primitive["targets"], gltf.doc["meshes"][0]["weights"]
    arrays = {"POSITION": POINTS, "NORMAL": NORMALS, "TEXCOORD_0": UVS,
              "JOINTS_0": JOINTS.astype("u1"), "WEIGHTS_0": np.rint(WEIGHTS * 250).astype("u1")}
    data = b"DRACO\2\2\1\0\0\0" + bytes([len(TRIANGLES), len(POINTS), 1])
    data += TRIANGLES.astype("u1").tobytes() + bytes([1, len(arrays)])
    for number, (name, values) in enumerate(arrays.items()):
        data += bytes([4 if number else 0, 9 if values.dtype == "f4" else 2, values.shape[1], 0,
                       number])
    data += bytes(len(arrays)) + b"".join(values.tobytes() for values in arrays.values())
    gltf.doc["accessors"][primitive["attributes"]["WEIGHTS_0"]].update(componentType=5121,
                                                                       normalized=True)
    for accessor in [primitive["indices"], *primitive["attributes"].values()]:
        del gltf.doc["accessors"][accessor]["bufferView"]
    primitive["extensions"] = {"KHR_draco_mesh_compression": {
        "bufferView": gltf.add_view(data), "attributes": dict(zip(arrays, range(len(arrays))))}}
    return gltf
