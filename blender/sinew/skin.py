"""Between Blender's vertex groups and sinew's weights."""

from typing import Container, Sequence

import bpy
import numpy
from bpy.types import Context, Mesh, Object

from .character_file import SLOTS_A_SET, Weights
from .meshes import armature_modifier, mirrors
from .problem import Problem
from .scene import ancestors, at_rest, set_parent
from .skeleton_file import Joint

MOST_INFLUENCES = 2 * SLOTS_A_SET


def check_bindable(things: Sequence[Object]) -> None:
    users: dict[Mesh, Object] = {}
    for thing in things:
        if thing.library or thing.data.library or thing.data.override_library:
            raise Problem(f"'{thing.name}' is linked from another file; make it local first")
        if users.setdefault(thing.data, thing) != thing:
            raise Problem(f"'{users[thing.data].name}' and '{thing.name}' share one mesh, and so "
                          "its weights; use Object > Relations > Make Single User")


def remove_groups(thing: Object, names: Container[str]) -> None:
    for group in list(thing.vertex_groups):
        if group.name in names and not group.lock_weight:
            thing.vertex_groups.remove(group)


def set_weights(thing: Object, joints: Sequence[Joint], weights: Weights) -> None:
    """Fills a group for each deforming bone. Other groups, and locked ones, stay as they are."""
    count = len(thing.data.vertices)
    for number, joint in enumerate(joints):
        if not joint.deforms:
            continue
        group = thing.vertex_groups.get(joint.name) or thing.vertex_groups.new(name=joint.name)
        if group.lock_weight:
            continue
        group.remove(range(count))
        is_own = (weights.joints[:count] == number) & (weights.values[:count] > 0)
        for vertex, value in zip(is_own.nonzero()[0].tolist(),
                                 weights.values[:count][is_own].tolist()):
            group.add([vertex], value, "REPLACE")


def weights_of(thing: Object, mesh: Mesh, joints: Sequence[Joint]) -> Weights:
    """The strongest influences on `mesh`, which has the object's groups, scaled to sum to one."""
    numbers = {thing.vertex_groups[joint.name].index: number for number, joint in enumerate(joints)
               if joint.deforms and joint.name in thing.vertex_groups}
    shape = (len(mesh.vertices), MOST_INFLUENCES)
    weights = Weights(numpy.zeros(shape, int), numpy.zeros(shape))
    for vertex in mesh.vertices:
        influences = sorted(((entry.weight, numbers[entry.group]) for entry in vertex.groups
                             if entry.group in numbers), reverse=True)
        for slot, (value, number) in enumerate(influences[:MOST_INFLUENCES]):
            weights.joints[vertex.index, slot] = number
            weights.values[vertex.index, slot] = value
    totals = weights.values.sum(axis=1, keepdims=True)
    weights.values /= numpy.where(totals > 0, totals, 1)
    return weights


def _add_modifier(context: Context, thing: Object) -> None:
    """After any Mirror, which must see the rest pose, and before the rest, such as Subdivision."""
    place = max((at + 1 for at, modifier in enumerate(thing.modifiers)
                 if modifier.type == "MIRROR"), default=0)
    modifier = thing.modifiers.new("Armature", "ARMATURE")
    with context.temp_override(object=thing):
        bpy.ops.object.modifier_move_to_index(modifier=modifier.name, index=place)


def attach(context: Context, things: Sequence[Object], armature: Object) -> None:
    """Makes the armature deform the meshes, and carry them."""
    with at_rest(context, things):
        for thing in things:
            if not armature_modifier(thing):
                _add_modifier(context, thing)
            modifier = armature_modifier(thing)
            assert modifier
            modifier.object = armature
            modifier.use_vertex_groups = True
            # A child of another of the meshes is carried already; a child of a bone would be
            # moved twice.
            is_carried = thing.parent_type == "OBJECT" and thing.parent in (armature, *things)
            if not is_carried and thing not in ancestors(armature):
                set_parent(thing, armature)


def mirror_warning(thing: Object, joints: Sequence[Joint]) -> str | None:
    """A Mirror modifier gives its half to the other side's bones only if their names say so."""
    names = {joint.name for joint in joints if joint.deforms}
    if mirrors(thing) and not any(bpy.utils.flip_name(name) in names - {name} for name in names):
        return (f"'{thing.name}' has a Mirror modifier, but Blender cannot pair the bones' names "
                "left and right; apply the modifier and bind again, or use other names")
    return None
