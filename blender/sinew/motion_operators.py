"""Putting motion on a rig, and baking it."""

from pathlib import Path

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event

from . import bake, motion
from .armatures import joints_of
from .character import bound_meshes, current_character
from .character_file import read_clips, write_character
from .problem import Problem
from .stand_ins import remove_stand_ins, show_stand_ins
from .task import Steps, Task

BAKE_FPS = 30  # any rate would do: frames go out and come back one for one


class SINEW_OT_load_motion(Task):
    """Put the motion of a BVH, glTF or FBX file on the armature, as a new action"""
    bl_idname = "sinew.load_motion"
    bl_label = "Load Motion"
    bl_options = {"UNDO"}

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: StringProperty(default="*.bvh;*.glb;*.gltf;*.fbx", options={"HIDDEN"})
    in_place: BoolProperty(name="In Place", description="Take out the travel along the floor")
    foot_lock: BoolProperty(name="Lock Feet", default=True,
                            description="Keep planted feet from sliding")
    set_range: BoolProperty(name="Set Frame Range", default=True,
                            description="End the scene where the motion ends")

    def invoke(self, context: Context, _event: Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def cancel(self, _context: Context) -> None:
        """The file browser was closed, before any work began."""

    def steps(self, context: Context, folder: Path) -> Steps:
        character, scene = current_character(context), context.scene
        armature, fps = character.require_armature(), motion.scene_fps(context)
        if armature.library:
            raise Problem(f"'{armature.name}' is linked from another file; override it first")
        if armature.animation_data and armature.animation_data.use_tweak_mode:
            raise Problem(f"Stop tweaking the NLA strip of '{armature.name}' first")
        joints = joints_of(armature)
        # The meshes tell where the soles are, and which bones are only controls.
        with bake.sources_of(context, bound_meshes(context, armature)) as sources:
            write_character(folder / "rig.glb", [source.part(joints) for source in sources], joints)
        yield ["animate", folder / "rig.glb", Path(bpy.path.abspath(self.filepath)).absolute(),
               "-o", folder / "moving.glb", "--fps", str(fps),
               *(["--in-place"] if self.in_place else []),
               *([] if self.foot_lock else ["--no-foot-lock"])]
        clips = read_clips(folder / "moving.glb", joints, fps)
        if not clips:
            raise Problem(f"{self.filepath}: moves none of the bones")
        remove_stand_ins(context, character)
        for name, poses in clips.items():
            action = motion.add_action(armature, joints, name, poses, scene.frame_start)
        if self.set_range:
            scene.frame_end = scene.frame_start + len(poses) - 1
        scene.frame_set(scene.frame_current)
        constrained = sum(any(constraint.enabled and constraint.influence > 0
                              for constraint in bone.constraints) for bone in armature.pose.bones)
        if constrained:
            self.warn(f"Constraints may override the motion on {constrained} of the bones")
        others = f", and {len(clips) - 1} more actions" if len(clips) > 1 else ""
        return f"Loaded '{action.name}', of {len(poses)} frames{others}"


class SINEW_OT_bake(Task):
    """Deform the meshes in each frame of the scene's range, and show the result instead of them"""
    bl_idname = "sinew.bake"
    bl_label = "Bake"

    def steps(self, context: Context, folder: Path) -> Steps:
        character, scene = current_character(context), context.scene
        armature, deform = character.require_armature(), scene.sinew.deform
        things, joints = bound_meshes(context, armature), joints_of(armature)
        if not things:
            raise Problem(f"No mesh is bound to '{armature.name}'; bind first")
        frames = range(scene.frame_start, scene.frame_end + 1)
        looks: list[bake.Look] = []
        with bake.sources_of(context, things) as sources:
            parts = [bake.dressed_part(source, joints, looks) if deform == "patch"
                     else source.part(joints) for source in sources]
            write_character(folder / "rig.glb", parts, joints,
                            motion.sample_poses(context, armature, joints, frames), BAKE_FPS)
            report = yield ["pose", folder / "rig.glb", "-o", folder / "frame.glb", "--clip", "0",
                            "--fps", str(BAKE_FPS), "--deform", deform]
            files = [Path(frame["output"]) for frame in report["frames"]]
            remove_stand_ins(context, character)
            baked = (bake.bake_patches(sources, files, frames, looks, armature) if deform == "patch"
                     else bake.bake_shapes(sources, files, frames))
        show_stand_ins(context, character, deform, baked, things)
        scene.frame_set(scene.frame_current)
        return f"Baked frames {frames[0]} to {frames[-1]}"


CLASSES = [SINEW_OT_load_motion, SINEW_OT_bake]
