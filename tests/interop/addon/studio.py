"""Runs inside Blender: scenes as an artist has them, and measures of them."""

import math
import sys
from pathlib import Path

import bmesh
import bpy
import numpy
from mathutils import Matrix, Vector

PLACE = Matrix.LocRotScale(Vector((3, -2, 0.5)), None, None)


def install():
    bpy.ops.preferences.addon_install(filepath=sys.argv[-1])
    bpy.ops.preferences.addon_enable(module="sinew")


def select(*things):
    for thing in bpy.context.selected_objects:
        thing.select_set(False)
    for thing in things:
        thing.select_set(True)
        bpy.context.view_layer.objects.active = thing


def add_object(name, data):
    thing = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(thing)
    return thing


def read_ply(path):
    """Positions and triangles, of the binary PLY that sinew writes."""
    header, body = Path(path).read_bytes().split(b"end_header\n", 1)
    of_vertices = header.decode().split("element vertex ")[1].split("element face")[0].splitlines()
    fields = [(name, {"float": "<f4", "uchar": "u1"}[kind])
              for _, kind, name in map(str.split, of_vertices[1:])]
    vertices = numpy.frombuffer(body, fields, int(of_vertices[0]))
    faces = numpy.frombuffer(body[vertices.nbytes:], [("count", "u1"), ("corners", "<i4", 3)])
    return numpy.c_[vertices["x"], vertices["y"], vertices["z"]], faces["corners"]


def add_sample(name="human", place=PLACE):
    """Of quads, with UVs, two materials and a group of its own; in centimetres and with +Y up,
    under a transform that is not applied."""
    positions, triangles = read_ply(f"{name}.ply")
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata((100 * positions).tolist(), [], triangles.tolist())
    editable = bmesh.new()
    editable.from_mesh(mesh)
    bmesh.ops.join_triangles(editable, faces=editable.faces, angle_face_threshold=1,
                             angle_shape_threshold=1)
    uvs = editable.loops.layers.uv.new("Map")
    for face in editable.faces:
        face.smooth = True
        face.material_index = int(face.calc_center_median().y < 90)
        for loop in face.loops:
            loop[uvs].uv = loop.vert.co.xy / 200 + Vector((face.material_index, 0))
    editable.to_mesh(mesh)
    for material in ("Shirt", "Trousers"):
        mesh.materials.append(bpy.data.materials.new(material))
    thing = add_object(name, mesh)
    thing.matrix_basis = place @ Matrix.Rotation(math.pi / 2, 4, "X") @ Matrix.Scale(0.01, 4)
    thing.vertex_groups.new(name="Mask").add([0, 1, 2], 0.25, "REPLACE")
    bpy.context.view_layer.update()
    select(thing)
    return thing


def add_shape_key(thing, value=0.0):
    thing.shape_key_add(name="Basis")
    key = thing.shape_key_add(name="Tall")
    for point in key.data:
        point.co.y *= 1.3
    key.value = value
    return key


def add_tube():
    """Closed, along Z from 0 to 4, of quads."""
    sides, rings = 12, 33
    points = [(0.3 * math.cos(angle), 0.3 * math.sin(angle), ring / 8) for ring in range(rings)
              for angle in numpy.linspace(0, 2 * math.pi, sides, endpoint=False)]
    faces = [(start + side, start + (side + 1) % sides, start + sides + (side + 1) % sides,
              start + sides + side)
             for start in range(0, (rings - 1) * sides, sides) for side in range(sides)]
    faces += [tuple(reversed(range(sides))), tuple(range(len(points) - sides, len(points)))]
    mesh = bpy.data.meshes.new("Tube")
    mesh.from_pydata(points, [], faces)
    return add_object("Tube", mesh)


def add_armature(bones, world=Matrix()):
    """`bones` has a name, a head's and a tail's height in the world, and a parent for each."""
    armature = add_object("Own", bpy.data.armatures.new("Own"))
    armature.matrix_world = world
    select(armature)
    bpy.ops.object.mode_set(mode="EDIT")
    for name, head, tail, parent in bones:
        bone = armature.data.edit_bones.new(name)
        bone.head, bone.tail = (world.inverted() @ Vector((0, 0, z)) for z in (head, tail))
        bone.parent = parent and armature.data.edit_bones[parent]
    bpy.ops.object.mode_set(mode="OBJECT")
    return armature


def artists_work(thing):
    """All that the add-on must leave as it is."""
    mesh = thing.data
    keys = mesh.shape_keys.key_blocks if mesh.shape_keys else []
    return {"mesh": mesh.name,
            "vertices": [vertex.co[:] for vertex in mesh.vertices],
            "faces": [(face.vertices[:], face.material_index, face.use_smooth)
                      for face in mesh.polygons],
            "uvs": [corner.uv[:] for layer in mesh.uv_layers for corner in layer.data],
            "colours": mesh.color_attributes.keys(),
            "materials": [slot.name for slot in thing.material_slots],
            "shape keys": [(key.name, key.value, [point.co[:] for point in key.data])
                           for key in keys],
            "transform": (thing.location[:], thing.rotation_euler[:], thing.scale[:]),
            "mask": weights(thing)["Mask"].tolist()}


def inventory():
    return {kind: sorted(getattr(bpy.data, kind).keys())
            for kind in ("objects", "meshes", "armatures", "curves", "materials", "collections",
                         "actions", "shape_keys")}


def weights(thing):
    """For each group's name, a weight a vertex."""
    table = numpy.zeros((len(thing.vertex_groups), len(thing.data.vertices)))
    for vertex in thing.data.vertices:
        for entry in vertex.groups:
            table[entry.group, vertex.index] = entry.weight
    return dict(zip(thing.vertex_groups.keys(), table))


def shown(thing):
    """The vertices as they are drawn, in the world."""
    final = thing.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return numpy.array([final.matrix_world @ vertex.co for vertex in final.data.vertices])


def head(armature, bone):
    bpy.context.view_layer.update()
    return armature.matrix_world @ armature.pose.bones[bone].head


def solid(thing):
    """Its volume as it is drawn, and how many of its edges do not have two faces."""
    editable = bmesh.new()
    editable.from_object(thing, bpy.context.evaluated_depsgraph_get())
    editable.transform(thing.matrix_world)
    return editable.calc_volume(), sum(not edge.is_manifold for edge in editable.edges)
