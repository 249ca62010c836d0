"""Small services on Blender's objects."""

from contextlib import contextmanager
from typing import Iterable, Iterator

import bpy
from bpy.types import Context, Object


def leave_modes(context: Context) -> None:
    """Goes to Object Mode, which also stores what was edited."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def select_only(context: Context, thing: Object) -> None:
    for other in context.selected_objects:
        other.select_set(False)
    thing.select_set(True)
    context.view_layer.objects.active = thing


def join_local_view(context: Context, thing: Object) -> None:
    """A viewport in Local View would not show a new object."""
    if getattr(context.space_data, "local_view", None):
        context.view_layer.update()
        if thing.name in context.view_layer.objects:
            thing.local_view_set(context.space_data, True)


def ancestors(thing: Object) -> list[Object]:
    return [thing.parent, *ancestors(thing.parent)] if thing.parent else []


def set_parent(thing: Object, parent: Object) -> None:
    """Neither moves the object, nor changes its location, rotation and scale."""
    above = thing.matrix_world @ thing.matrix_basis.inverted_safe()
    thing.parent = parent
    thing.parent_type = "OBJECT"
    thing.matrix_parent_inverse = parent.matrix_world.inverted_safe() @ above


@contextmanager
def at_rest(context: Context, things: Iterable[Object]) -> Iterator[None]:
    """Puts objects that hang on bones where they are in the rest pose."""
    posed = {above.data for thing in things for above in ancestors(thing)
             if above.type == "ARMATURE" and above.data.pose_position == "POSE"}
    try:
        for armature in posed:
            armature.pose_position = "REST"
        context.view_layer.update()
        yield
    finally:
        for armature in posed:
            armature.pose_position = "POSE"
        context.view_layer.update()


def delete(thing: Object) -> None:
    """Removes an object of the add-on's making, and whatever only it used."""
    data = thing.data
    owners = [thing, getattr(data, "shape_keys", None)]
    actions = [owner.animation_data.action for owner in owners if owner and owner.animation_data]
    materials = [slot.material for slot in thing.material_slots]
    store = bpy.data.meshes if thing.type == "MESH" else bpy.data.curves
    bpy.data.objects.remove(thing)
    if data and data.users == 0:
        store.remove(data)
    bpy.data.batch_remove({block for block in actions + materials if block and block.users == 0})
