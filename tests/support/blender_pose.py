"""Runs inside Blender: imports each file, and describes it in glTF's axes (+Y up)."""

import json
import sys

import bpy
import numpy

# Blender 3.4's glTF importer still uses an alias that Debian's numpy has dropped.
numpy.bool = bool


def y_up(point):
    return [point.x, point.z, -point.y]


def posed(scene, time):
    frame = time * scene.render.fps / scene.render.fps_base
    scene.frame_set(int(frame), subframe=frame % 1)
    graph = bpy.context.evaluated_depsgraph_get()
    things = [thing.evaluated_get(graph) for thing in scene.objects]
    return {"joints": {bone.name: y_up(thing.matrix_world @ bone.head)
                       for thing in things if thing.pose for bone in thing.pose.bones},
            "vertices": [y_up(thing.matrix_world @ vertex.co) for thing in things
                         if thing.type == "MESH" for vertex in thing.data.vertices]}


def describe(path, times):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    if path.endswith(".dae"):
        bpy.ops.wm.collada_import(filepath=path)
    else:
        bpy.ops.import_scene.gltf(filepath=path)
    scene = bpy.context.scene
    meshes = [thing for thing in scene.objects if thing.type == "MESH"]
    armatures = [thing.data for thing in scene.objects if thing.type == "ARMATURE"]
    poses = [posed(scene, time) for time in times]
    for armature in armatures:
        armature.pose_position = "REST"
    return {"armatures": len(armatures),
            "parents": {bone.name: bone.parent and bone.parent.name
                        for armature in armatures for bone in armature.bones},
            "weights": [{mesh.vertex_groups[entry.group].name: entry.weight
                         for entry in vertex.groups}
                        for mesh in meshes for vertex in mesh.data.vertices],
            "images": [list(image.size) for image in bpy.data.images if image.users],
            "shapes": [block.name for keys in bpy.data.shape_keys for block in keys.key_blocks[1:]],
            "rest": posed(scene, 0), "poses": poses}


request = json.loads(sys.argv[-1])
print("RESULT", json.dumps([describe(path, request["times"]) for path in request["paths"]]))
