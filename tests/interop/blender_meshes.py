"""Run in Blender with files as arguments: measures each as imported, and exports it in turn."""

import json
import sys

import bmesh
import bpy


def measure(path):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    if path.endswith(".obj"):
        bpy.ops.wm.obj_import(filepath=path)
    else:
        bpy.ops.import_mesh.ply(filepath=path)
    mesh, solid = bpy.data.meshes[0], bmesh.new()
    solid.from_mesh(mesh)
    bpy.ops.wm.obj_export(filepath=path + "-blender.obj")
    return {"positions": sorted(list(vertex.co) for vertex in mesh.vertices),
            "volume": solid.calc_volume(signed=True),
            "uvs": sorted({tuple(corner.uv) for corner in mesh.uv_layers[0].data}),
            "has_colors": len(mesh.color_attributes) > 0,
            "materials": [material.name for material in mesh.materials],
            "image_widths": [image.size[0] for image in bpy.data.images]}


print("RESULT" + json.dumps([measure(path) for path in sys.argv[sys.argv.index("--") + 1:]]))
