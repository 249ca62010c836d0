"""Between Blender's animation and sinew's poses.

The two agree on how each bone is moved from its rest, in the world. Going by that makes bone rolls,
inheritance and the armature's own transform Blender's business.
"""

from typing import Any, Sequence

import bpy
import numpy
from bpy.types import ID, Action, Context, FCurve, Object, PoseBone
from mathutils import Euler, Matrix, Quaternion

from .character_file import Pose
from .skeleton_file import Joint
from .space import TO_SINEW, Array

STILL = 1e-5  # a channel that varies by less gets one key
LINEAR = 1  # of Keyframe.interpolation, as foreach_set() takes it


def scene_fps(context: Context) -> float:
    return float(context.scene.render.fps / context.scene.render.fps_base)


def _bone_to_joint(armature: Object, joint: Joint) -> Matrix:
    """The joint's frame as seen from its bone's, which is the same in every pose."""
    rest = TO_SINEW @ armature.matrix_world @ armature.data.bones[joint.name].matrix_local
    return rest.inverted() @ joint.frame


def sample_poses(context: Context, armature: Object, joints: Sequence[Joint],
                 frames: range) -> list[Pose]:
    """With constraints and all, and as if the armature object stayed where it is now."""
    scene = context.scene
    to_sinew = TO_SINEW @ armature.matrix_world
    offsets = {joint.name: _bone_to_joint(armature, joint) for joint in joints}
    now = scene.frame_current
    poses = []
    for frame in frames:
        scene.frame_set(frame)
        bones = armature.evaluated_get(context.evaluated_depsgraph_get()).pose.bones
        poses.append({bone.name: to_sinew @ bone.matrix @ offsets[bone.name] for bone in bones})
    scene.frame_set(now)
    return poses


def start_action(block: ID, name: str) -> Action:
    """Gives the block an empty action. The one before stays in the file."""
    animation = block.animation_data or block.animation_data_create()
    if animation.action:
        animation.action.use_fake_user = True
    animation.action = bpy.data.actions.new(name)
    return animation.action


def _curve(block: ID, path: str, index: int) -> FCurve:
    action = block.animation_data.action
    # Since Blender 4.4 curves belong to an action's slots, and 5.0 has no Action.fcurves.
    if bpy.app.version >= (4, 4):
        return action.fcurve_ensure_for_datablock(block, path, index=index)
    return action.fcurves.find(path, index=index)


def set_keys(owner: Any, name: str, frames: Array, values: Array, group: str = "") -> None:
    """Keys a property linearly. `values` has a row a frame, and a column a component."""
    # Blender makes the curves, and whatever else its version needs to play them.
    owner.keyframe_insert(name, frame=frames[0], group=group)
    for index, column in enumerate(values.T):
        count = len(frames) if numpy.ptp(column) > STILL else 1
        curve = _curve(owner.id_data, owner.path_from_id(name), index)
        curve.keyframe_points.add(count - 1)
        curve.keyframe_points.foreach_set("co", numpy.c_[frames, column][:count].ravel())
        curve.keyframe_points.foreach_set("interpolation", [LINEAR] * count)
        curve.update()


def _rotation_keys(bone: PoseBone, turns: Sequence[Quaternion]) -> tuple[str, list[Any]]:
    """In the bone's own rotation mode, without jumps from one key to the next."""
    for before, turn in zip(turns, turns[1:]):
        turn.make_compatible(before)
    if bone.rotation_mode == "QUATERNION":
        return "rotation_quaternion", list(turns)
    if bone.rotation_mode == "AXIS_ANGLE":
        return "rotation_axis_angle", [(turn.angle, *turn.axis) for turn in turns]
    angles = [Euler()]
    for turn in turns:
        angles.append(turn.to_euler(bone.rotation_mode, angles[-1]))
    return "rotation_euler", angles[1:]


def _key_bone(bone: PoseBone, matrices: dict[str, list[Matrix]], frames: Array) -> None:
    """`matrices` are in the armature's space."""
    rest, parent = bone.bone, bone.bone.parent
    above = matrices[parent.name] if parent else [Matrix()] * len(frames)
    locations, turns, scales = zip(*(
        rest.convert_local_to_pose(matrix, rest.matrix_local, parent_matrix=parent_matrix,
                                   parent_matrix_local=parent.matrix_local if parent else Matrix(),
                                   invert=True).decompose()
        for matrix, parent_matrix in zip(matrices[bone.name], above)))
    for name, keys in [("location", locations), _rotation_keys(bone, turns), ("scale", scales)]:
        set_keys(bone, name, frames, numpy.array(keys), bone.name)


def add_action(armature: Object, joints: Sequence[Joint], name: str, poses: Sequence[Pose],
               first_frame: int) -> Action:
    """Makes the poses the armature's action."""
    action = start_action(armature, name)
    from_sinew = (TO_SINEW @ armature.matrix_world).inverted()
    matrices = {}
    for joint in joints:
        offset = _bone_to_joint(armature, joint).inverted()
        matrices[joint.name] = [from_sinew @ pose[joint.name] @ offset for pose in poses]
    for bone in armature.pose.bones:
        _key_bone(bone, matrices, first_frame + numpy.arange(len(poses)))
    return action
