"""Reading the user's meshes, which nothing here changes."""

from contextlib import contextmanager
from typing import Any, Iterator, Sequence

import bpy
import numpy
from bpy.types import Context, Mesh, Modifier, Object
from mathutils import Matrix, Vector

from .character_file import Part
from .scene import at_rest
from .space import TO_SINEW, Array, transformed


def column(items: Any, name: str, kind: type, width: int = 1) -> Array:
    """One property of each item in one of Blender's collections."""
    values: Array = numpy.empty(len(items) * width, kind)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def armature_modifier(thing: Object) -> Modifier | None:
    return next((modifier for modifier in thing.modifiers if modifier.type == "ARMATURE"), None)


def mirrors(thing: Object) -> list[Modifier]:
    return [modifier for modifier in thing.modifiers
            if modifier.type == "MIRROR" and modifier.show_viewport]


@contextmanager
def evaluated(context: Context, thing: Object, modifier_count: int) -> Iterator[Object]:
    """The object with its shape keys mixed, and only its first modifiers applied."""
    twin = thing.copy()
    try:
        twin.animation_data_clear()
        twin.hide_viewport = False
        for modifier in twin.modifiers[modifier_count:]:
            twin.modifiers.remove(modifier)
        context.scene.collection.objects.link(twin)
        yield twin.evaluated_get(context.evaluated_depsgraph_get())
    finally:
        bpy.data.objects.remove(twin)


def part_of(name: str, mesh: Mesh, world: Matrix) -> Part:
    mesh.calc_loop_triangles()
    triangles = column(mesh.loop_triangles, "vertices", numpy.int32, 3)
    positions = column(mesh.vertices, "co", numpy.float32, 3)
    return Part(name, transformed(positions, TO_SINEW @ world),
                triangles[:, ::-1] if world.is_negative else triangles)


def _add_mirror_images(part: Part, thing: Object) -> None:
    """Appends what Mirror modifiers add, so that the mesh's own vertices keep their numbers."""
    for modifier in mirrors(thing):
        frame = TO_SINEW @ (modifier.mirror_object or thing).matrix_world
        for axis in numpy.eye(3)[list(modifier.use_axis)]:
            reflection = frame @ Matrix.Scale(-1, 4, Vector(axis)) @ frame.inverted_safe()
            part.triangles = numpy.vstack([part.triangles,
                                           part.triangles[:, ::-1] + len(part.positions)])
            part.positions = numpy.vstack([part.positions, transformed(part.positions, reflection)])


def figure(context: Context, things: Sequence[Object]) -> list[Part]:
    """The shape to rig. Each part begins with its object's own vertices, in their order."""
    parts = []
    with at_rest(context, things):
        for thing in things:
            with evaluated(context, thing, 0) as shaped:
                parts.append(part_of(thing.name, shaped.data, thing.matrix_world))
            _add_mirror_images(parts[-1], thing)
    return parts


def build_mesh(name: str, positions: Array, triangles: Array) -> Mesh:
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(positions.tolist(), [], triangles.tolist())
    return mesh
