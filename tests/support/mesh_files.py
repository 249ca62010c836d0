"""One small mesh in every spelling of OBJ, PLY, STL and OFF, for tests and as fuzzing seeds."""

import struct
import zlib

# An L-shaped prism. Its caps are concave, and start at a corner from which a fan would be wrong.
OUTLINE = [(2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (0, 0)]
POSITIONS = [(x - 0.25, y * 1.5, z) for z in (0.0, 0.5) for x, y in OUTLINE]
POLYGONS = [(1, 0, 5, 4, 3, 2), (7, 8, 9, 10, 11, 6)] + [
    (i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6) for i in range(6)]
TRIANGLES = [(2, 1, 0), (2, 0, 5), (2, 5, 4), (2, 4, 3), (8, 9, 10), (8, 10, 11), (8, 11, 6),
             (8, 6, 7)] + [t for a, b, c, d in POLYGONS[2:] for t in ((a, b, c), (a, c, d))]
AREA, VOLUME = 14.0, 2.25
UVS = [(v / 16, 1 - v / 32) for v in range(12)]
NORMALS = [(0, 0, -1)] * 6 + [(0, 0.6, 0.8)] * 6
COLORS = [(20 * v, 255 - 10 * v, 128) for v in range(12)]

MTL = """newmtl skin
Kd 0.5 0.25 1
Ns 250
map_Kd -s 1 1 1 -clamp on skin.png
newmtl glass
Ke 0.125
d 0.5
Pm 1
Pr 0.25
map_Bump -bm 1.0 skin.png
"""


def png(rgb=(200, 120, 80)):
    def chunk(kind, data):
        return (struct.pack(">I", len(data)) + kind + data
                + struct.pack(">I", zlib.crc32(kind + data)))
    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">2I5B", 1, 1, 8, 2, 0, 0, 0))
            + chunk(b"IDAT", zlib.compress(bytes((0, *rgb)))) + chunk(b"IEND", b""))


def tga(rgb=(200, 120, 80)):
    return struct.pack("<3B2HB4H2B", 0, 0, 2, 0, 0, 0, 0, 0, 1, 1, 24, 0) + bytes(rgb[::-1])


def line(*values):
    return " ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in values) + "\n"


def obj(corner=lambda v: v + 1):
    return ("".join(line("v", *p) for p in POSITIONS)
            + "".join(line("f", *map(corner, polygon)) for polygon in POLYGONS))


def textured_obj(library="prism.mtl"):
    """The caps are the group 'caps' in 'skin', the rest the group 'sides' in 'glass'."""
    def faces(polygons):
        return "".join(line("f", *(f"{v + 1}/{v + 1}/{v + 1}" for v in p)) for p in polygons)
    return (f"mtllib {library}\no prism\n"
            + "".join(line("v", *p, *(c / 255 for c in rgb)) for p, rgb in zip(POSITIONS, COLORS))
            + "".join(line("vt", *uv) for uv in UVS) + "".join(line("vn", *n) for n in NORMALS)
            + "g caps\nusemtl skin\ns 1\n" + faces(POLYGONS[:2])
            + "g sides\nusemtl glass\n" + faces(POLYGONS[2:]))


PLY_TYPES = {"uchar": "B", "short": "h", "int": "i", "uint": "I", "float": "f", "double": "d"}


def ply_of(encoding, elements, comment="made for a test"):
    """An element is a name, properties such as 'float x' or 'list uchar int i', and rows."""
    header, body = f"ply\nformat {encoding} 1.0\ncomment {comment}\n", b""
    order = ">" if "big" in encoding else "<"
    for name, properties, rows in elements:
        header += f"element {name} {len(rows)}\n" + "".join(f"property {p}\n" for p in properties)
        for row in rows:
            codes, values = "", []
            for words, value in zip(map(str.split, properties), row):
                if words[0] == "list":
                    codes += PLY_TYPES[words[1]] + PLY_TYPES[words[2]] * len(value)
                    values += [len(value), *value]
                else:
                    codes += PLY_TYPES[words[0]]
                    values.append(value)
            is_text = encoding == "ascii"
            body += line(*values).encode() if is_text else struct.pack(order + codes, *values)
    return (header + "end_header\n").encode() + body


PLY_VERTICES = ("vertex", ["float x", "float y", "float z"], POSITIONS)
PLY_FACES = ("face", ["list uchar int vertex_indices"], [(p,) for p in POLYGONS])


def ply(encoding="ascii"):
    return ply_of(encoding, [PLY_VERTICES, PLY_FACES])


def rich_ply(encoding):
    """With normals, UVs and colours, among things that a reader must step over."""
    properties = ["double x", "double y", "double z", "short quality", "float nx", "float ny",
                  "float nz", "list uchar uint views", "float s", "float t", "uchar red",
                  "uchar green", "uchar blue"]
    rows = [(*POSITIONS[v], -v, *NORMALS[v], [7] * (v % 3), *UVS[v], *COLORS[v]) for v in range(12)]
    return ply_of(encoding, [("camera", ["float x"], [(1.5,)]), ("vertex", properties, rows),
                             PLY_FACES, ("edge", ["int vertex1", "int vertex2"], [(0, 1)])])


def strip_ply(encoding):
    sides = [v for i in range(7) for v in (i % 6 + 6, i % 6)]
    caps = [v for triangle in TRIANGLES[:8] for v in (-1, *triangle)]
    return ply_of(encoding, [PLY_VERTICES,
                             ("tristrips", ["list int int vertex_indices"], [(sides + caps,)])])


def wedge_ply(encoding):
    """UVs at the corners of faces and a texture, as MeshLab writes them."""
    properties = ["list uchar int vertex_index", "list uchar float texcoord", "int texnumber"]
    rows = [(p, [x for v in p for x in UVS[v]], 0) for p in POLYGONS]
    return ply_of(encoding, [PLY_VERTICES, ("face", properties, rows)], "TextureFile skin.png")


def text_stl():
    return "solid prism\n" + "".join(
        "facet normal 0 0 0\n outer loop\n" + "".join(line("  vertex", *POSITIONS[v]) for v in t)
        + " endloop\nendfacet\n" for t in TRIANGLES) + "endsolid prism\n"


def binary_stl(header=b"made for a test"):
    return header.ljust(80) + struct.pack("<I", len(TRIANGLES)) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *(x for v in t for x in POSITIONS[v]), 0) for t in TRIANGLES)


def off(keyword="OFF\n", vertex=lambda v: POSITIONS[v], face_color=()):
    return (keyword + line(12, len(POLYGONS), 0) + "".join(line(*vertex(v)) for v in range(12))
            + "".join(line(len(p), *p, *face_color) for p in POLYGONS))


def rich_off():
    return off("STCNOFF\n", lambda v: (*POSITIONS[v], *NORMALS[v], *COLORS[v], 255, *UVS[v]))


def binary_off():
    return (b"OFF BINARY\n" + struct.pack(">3i", 12, len(POLYGONS), 0)
            + b"".join(struct.pack(">3f", *p) for p in POSITIONS)
            + b"".join(struct.pack(f">{len(p) + 2}i", len(p), *p, 0) for p in POLYGONS))


def every_spelling():
    """File names and bytes. All hold the same surface."""
    files = {
        "plain.obj": obj(),
        "negative.obj": obj(lambda v: v - 12),
        "continued.obj": obj().replace(" 1", " \\\n 1"),
        "faces_first.obj": "".join(sorted(obj().splitlines(True), key=lambda text: text[0])),
        "extras.obj": obj() + "l 1 2 3\np 4\ncstype bezier\n#MRGB ff102030ffa0b0c0\n",
        "textured.obj": textured_obj(),
        "text.stl": text_stl(),
        "binary.stl": binary_stl(),
        "solid.stl": binary_stl(b"solid prism\nfacet"),
        "plain.off": off(),
        "bare.off": off("# no keyword\n"),
        "glued.off": off("OFF"),
        "dimension.off": off("nOFF\n3\n"),
        "weighted.off": off("4OFF\n", lambda v: (*(2 * x for x in POSITIONS[v]), 2)),
        "face_colors.off": off(face_color=(0.5, 0.25, 1)),
        "rich.off": rich_off(),
        "binary.off": binary_off()}
    for encoding in ("ascii", "binary_little_endian", "binary_big_endian"):
        for make in (ply, rich_ply, strip_ply, wedge_ply):
            files[f"{make.__name__}_{encoding}.ply"] = make(encoding)
    return {name: data.encode() if isinstance(data, str) else data for name, data in files.items()}
