"""Between Blender's armatures and sinew's joints."""

from typing import Sequence

import bpy
from bpy.types import Bone, Context, Object
from mathutils import Matrix, Vector

from .problem import Problem
from .scene import join_local_view, select_only, set_parent
from .skeleton_file import Joint
from .space import FROM_SINEW, TO_SINEW

ROLE = "sinew_role"  # a custom property of bones

# Shares of a skeleton's size. Blender deletes a bone without length.
SAME_PLACE = 1e-5
STUB_LENGTH = 0.03

FEW_BONES = 8  # may well be placed one by one, unconnected


def guesses_tails(armature: Object) -> bool:
    """glTF and FBX store no tails and no Deform flags. Blender makes them up, and leaves a sign:
    all bones deform, and none is connected."""
    if armature.data.sinew_tails != "auto":
        return bool(armature.data.sinew_tails == "guess")
    bones = armature.data.bones
    return len(bones) > FEW_BONES and all(bone.use_deform and not bone.use_connect
                                          for bone in bones)


def _joint_of(bone: Bone, to_sinew: Matrix, has_tail: bool) -> Joint:
    # Built from two axes, so that it is rigid however the object is scaled or mirrored.
    head = to_sinew @ bone.head_local
    span = to_sinew @ bone.tail_local - head
    y = span.normalized()
    x = y.cross((to_sinew @ bone.matrix_local).col[2].xyz).normalized()
    frame = Matrix.LocRotScale(head, Matrix((x, y, x.cross(y))).transposed(), None)
    return Joint(bone.name, bone.parent.name if bone.parent else None, frame,
                 span.length if has_tail else 0, bone.get(ROLE), bone.use_deform)


def joints_of(armature: Object) -> list[Joint]:
    """The rest pose, parents first."""
    if not armature.data.bones:
        raise Problem(f"'{armature.name}' has no bones")
    if armature.matrix_world.determinant() == 0:
        raise Problem(f"'{armature.name}' has a scale of zero")
    bones = sorted(armature.data.bones, key=lambda bone: len(bone.parent_recursive))
    has_tails = not guesses_tails(armature)
    return [_joint_of(bone, TO_SINEW @ armature.matrix_world, has_tails) for bone in bones]


def create_armature(context: Context, mesh: Object) -> Object:
    """An empty one at the mesh's origin, in its place in the hierarchy."""
    name = f"{mesh.name} rig"
    armature = bpy.data.objects.new(name, bpy.data.armatures.new(name))
    armature.location = mesh.matrix_world.translation
    armature.show_in_front = True
    armature.data.sinew_tails = "keep"
    collection = mesh.users_collection[0] if mesh.visible_get() else context.scene.collection
    collection.objects.link(armature)
    context.view_layer.update()
    if mesh.parent and mesh.parent.type == "EMPTY":
        set_parent(armature, mesh.parent)
        context.view_layer.update()
    return armature


def edit_bones(context: Context, armature: Object) -> None:
    armature.hide_viewport = False
    if armature.name in context.view_layer.objects:
        armature.hide_set(False)
    join_local_view(context, armature)
    if not armature.visible_get():
        raise Problem(f"'{armature.name}' is in a hidden collection; show it first")
    select_only(context, armature)
    bpy.ops.object.mode_set(mode="EDIT")


def set_joints(context: Context, armature: Object, joints: Sequence[Joint]) -> None:
    """Replaces the bones, and leaves the armature selected."""
    to_local = armature.matrix_world.inverted_safe() @ FROM_SINEW
    size = max((joint.tail - joints[0].head).length for joint in joints) or 1
    by_name = {joint.name: joint for joint in joints}
    edit_bones(context, armature)
    mirrors, armature.data.use_mirror_x = armature.data.use_mirror_x, False
    bones = armature.data.edit_bones
    for bone in list(bones):
        bones.remove(bone)
    for joint in joints:
        length = joint.length if joint.length > SAME_PLACE * size else STUB_LENGTH * size
        bone = bones.new(joint.name)
        bone.head = to_local @ joint.head
        bone.tail = to_local @ joint.frame @ Vector((0, length, 0))
        bone.align_roll((to_local @ joint.frame).col[2].xyz)
        bone.use_deform = joint.deforms
        if joint.role:
            bone[ROLE] = joint.role
        if joint.parent:
            bone.parent = bones[joint.parent]
            # A connected bone cannot travel, as hips must on a root that carries no weight.
            bone.use_connect = (by_name[joint.parent].deforms and joint.role != "hips" and
                                (to_local.inverted() @ bone.parent.tail - joint.head).length
                                <= SAME_PLACE * size)
    armature.data.use_mirror_x = mirrors
    bpy.ops.object.mode_set(mode="OBJECT")
