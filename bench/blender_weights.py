"""Runs inside Blender for rig_speed.py: strips a GLB's weights and times the automatic ones."""

import json
import sys
import time

import bpy
import numpy as np

if "bool" not in vars(np):
    np.bool = bool  # Blender 3.4's glTF importer uses this name, which NumPy 1.24 lacks


def main() -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=sys.argv[-1], bone_heuristic="TEMPERANCE")
    armature = next(item for item in bpy.data.objects if item.type == "ARMATURE")
    body = next(item for item in bpy.data.objects if item.vertex_groups)
    body.vertex_groups.clear()
    body.modifiers.clear()
    body.select_set(True)
    armature.select_set(True)
    bpy.context.view_layer.objects.active = armature

    start, processor_start = time.perf_counter(), time.process_time()
    bpy.ops.object.parent_set(type="ARMATURE_AUTO")
    result = {"seconds": time.perf_counter() - start,
              "processor_seconds": time.process_time() - processor_start}
    vertices = body.data.vertices
    result["weighted"] = sum(len(vertex.groups) > 0 for vertex in vertices) / len(vertices)
    print("RESULT" + json.dumps(result))


main()
