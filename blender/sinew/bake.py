"""Deformers that Blender lacks, baked to plain objects that play without the add-on."""

from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Sequence

import bpy
import numpy
from bpy.types import Context, Material, Mesh, Object
from mathutils import Matrix

from .character_file import Part, read_parts
from .meshes import armature_modifier, build_mesh, column, evaluated, part_of
from .motion import set_keys, start_action
from .scene import set_parent
from .skeleton_file import Joint
from .skin import weights_of
from .space import FROM_SINEW, transformed

# A material, and whether faces are shaded smooth.
Look = tuple[Material | None, bool]


@dataclass
class Source:
    thing: Object
    mesh: Mesh  # as the Armature modifier receives it

    def part(self, joints: Sequence[Joint]) -> Part:
        part = part_of(self.thing.name, self.mesh, self.thing.matrix_world)
        part.weights = weights_of(self.thing, self.mesh, joints)
        return part


def _modifiers_before_armature(thing: Object) -> int:
    return list(thing.modifiers).index(armature_modifier(thing))


@contextmanager
def sources_of(context: Context, things: Sequence[Object]) -> Iterator[list[Source]]:
    """Their meshes are removed afterwards, unless an object has come to use them."""
    sources = []
    try:
        for thing in things:
            with evaluated(context, thing, _modifiers_before_armature(thing)) as shaped:
                sources.append(Source(thing, bpy.data.meshes.new_from_object(
                    shaped, preserve_all_data_layers=True,
                    depsgraph=context.evaluated_depsgraph_get())))
        yield sources
    finally:
        bpy.data.batch_remove([source.mesh for source in sources if source.mesh.users == 0])


def _undeformed_copy(source: Source) -> Object:
    copy = source.thing.copy()
    copy.name = source.mesh.name = f"{source.thing.name} baked"
    copy.data = source.mesh
    copy.hide_render = False
    copy.show_only_shape_key = False
    for modifier in copy.modifiers[:_modifiers_before_armature(copy) + 1]:
        copy.modifiers.remove(modifier)
    return copy


def bake_shapes(sources: Sequence[Source], files: Sequence[Path], frames: range) -> list[Object]:
    """A copy of each mesh, which runs through an absolute shape key for each frame."""
    copies = {source.thing.name: _undeformed_copy(source) for source in sources}
    to_local = {source.thing.name: source.thing.matrix_world.inverted_safe() @ FROM_SINEW
                for source in sources}
    for frame, path in zip(frames, files):
        for part in read_parts(path):
            key = copies[part.name].shape_key_add(name=f"Frame {frame}", from_mix=False)
            key.interpolation = "KEY_LINEAR"
            key.data.foreach_set("co", transformed(part.positions, to_local[part.name]).ravel())
    for copy in copies.values():
        keys = copy.data.shape_keys
        keys.use_relative = False
        # Left to itself, Blender 4.4 may put the keys in the object's action, which is the user's.
        start_action(keys, copy.name)
        set_keys(keys, "eval_time", numpy.array(frames),
                 numpy.array([[key.frame] for key in keys.key_blocks]))
    return list(copies.values())


def dressed_part(source: Source, joints: Sequence[Joint], looks: list[Look]) -> Part:
    """With UVs, and with each face's place in `looks`, which grows. Patching carries these along,
    since it makes new faces."""
    part, mesh = source.part(joints), source.mesh
    materials = [slot.material for slot in source.thing.material_slots] or [None]
    faces = column(mesh.loop_triangles, "polygon_index", numpy.int32)
    slots = column(mesh.polygons, "material_index", numpy.int32).clip(0, len(materials) - 1)
    part.looks = (len(looks) + 2 * slots + column(mesh.polygons, "use_smooth", bool))[faces]
    looks += [(material, is_smooth) for material in materials for is_smooth in (False, True)]
    if mesh.uv_layers.active and part.weights:
        loops = column(mesh.loop_triangles, "loops", numpy.int32, 3)
        loops = loops[:, ::-1] if source.thing.matrix_world.is_negative else loops
        uvs = column(mesh.uv_layers.active.data, "uv", numpy.float32, 2)[loops.ravel()]
        corners, numbers = numpy.unique(numpy.c_[part.triangles.ravel(), uvs], axis=0,
                                        return_inverse=True)
        vertices = corners[:, 0].astype(int)
        part.positions, part.triangles = part.positions[vertices], numbers.reshape(-1, 3)
        part.uvs = corners[:, 1:]
        part.weights.joints = part.weights.joints[vertices]
        part.weights.values = part.weights.values[vertices]
    return part


def _patched_mesh(name: str, parts: Sequence[Part], looks: Sequence[Look], uv_name: str) -> Mesh:
    corners = numpy.vstack([part.positions[part.triangles.ravel()] for part in parts])
    # Seams of UVs are closed again, or smooth shading would show them.
    places = numpy.ascontiguousarray(corners + 0.0).view("V12").ravel()
    _, firsts, numbers = numpy.unique(places, return_index=True, return_inverse=True)
    triangles = numbers.reshape(-1, 3)
    has_area = (triangles != numpy.roll(triangles, 1, axis=1)).all(axis=1)
    mesh = build_mesh(name, transformed(corners[firsts], FROM_SINEW), triangles[has_area])

    materials = list(dict.fromkeys(material for material, _ in looks))
    for material in materials:
        mesh.materials.append(material)
    faces = numpy.concatenate([part.looks for part in parts if part.looks is not None])[has_area]
    slots = numpy.array([materials.index(material) for material, _ in looks], numpy.int32)
    mesh.polygons.foreach_set("material_index", slots[faces])
    mesh.polygons.foreach_set("use_smooth", numpy.array([smooth for _, smooth in looks])[faces])
    if uv_name:
        uvs = numpy.vstack([numpy.zeros((len(part.triangles), 3, 2), numpy.float32)
                            if part.uvs is None else part.uvs[part.triangles] for part in parts])
        mesh.uv_layers.new(name=uv_name).data.foreach_set("uv", uvs[has_area].ravel())
    return mesh


def _show_only_at(thing: Object, frame: int, frames: range) -> None:
    """The first and the last frame also stand for those beyond them."""
    for name in ("hide_viewport", "hide_render"):
        for at in (frame - 1, frame, frame + 1):
            if at in frames:
                setattr(thing, name, at != frame)
                thing.keyframe_insert(name, frame=at)


def bake_patches(sources: Sequence[Source], files: Sequence[Path], frames: range,
                 looks: Sequence[Look], armature: Object) -> list[Object]:
    """An object for each frame, since the faces differ from one to the next."""
    uv_name = next((source.mesh.uv_layers.active.name for source in sources
                    if source.mesh.uv_layers.active), "")
    things = []
    for frame, path in zip(frames, files):
        mesh = _patched_mesh(f"{sources[0].thing.name} frame {frame}", read_parts(path), looks,
                             uv_name)
        things.append(bpy.data.objects.new(mesh.name, mesh))
        things[-1].matrix_world = Matrix()
        set_parent(things[-1], armature)
        _show_only_at(things[-1], frame, frames)
    return things
