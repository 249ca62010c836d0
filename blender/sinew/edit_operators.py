"""The steps that are done by hand, and need no command."""

import bpy
from bpy.props import EnumProperty
from bpy.types import Context, Operator

from . import armatures, guides
from .character import Character, current_character
from .problem import Problem
from .scene import leave_modes, select_only
from .stand_ins import remove_stand_ins

# In rows, as the panel shows them. Left and right are the character's own.
HEAD = ("head", "Head", "the base of the skull")
HUMANOID_MARKERS = [
    [HEAD],
    [("rightHand", "Right Hand", "the right wrist"), ("leftHand", "Left Hand", "the left wrist")],
    [("rightFoot", "Right Foot", "the right ankle"), ("leftFoot", "Left Foot", "the left ankle")]]
QUADRUPED_MARKERS = [
    [HEAD],
    [("rightFrontFoot", "Right Front", "the right front foot"),
     ("leftFrontFoot", "Left Front", "the left front foot")],
    [("rightHindFoot", "Right Hind", "the right hind foot"),
     ("leftHindFoot", "Left Hind", "the left hind foot")]]
MARKERS = list(dict.fromkeys(marker for row in HUMANOID_MARKERS + QUADRUPED_MARKERS
                             for marker in row))


class Edit(Operator):
    bl_options = {"REGISTER", "UNDO"}

    def edit(self, context: Context, character: Character) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> set[str]:
        try:
            self.edit(context, current_character(context))
        except Problem as problem:
            self.report({"ERROR"}, str(problem))
            return {"CANCELLED"}
        return {"FINISHED"}


class SINEW_OT_place_marker(Edit):
    """Pin a joint at the 3D cursor, or at the nearest place on the curve skeleton if it is shown"""
    bl_idname = "sinew.place_marker"
    bl_label = "Place Marker"

    joint: EnumProperty(name="Joint", items=[(joint, label, f"Mark {place}")
                                             for joint, label, place in MARKERS])

    def edit(self, context: Context, character: Character) -> None:
        character.require_meshes()
        leave_modes(context)
        place = context.scene.cursor.location
        if character.curve:
            place = guides.nearest_on_curve(character.curve, place)
        select_only(context, guides.place_marker(context, character, self.joint, place))


class SINEW_OT_edit_joints(Edit):
    """Move the skeleton's joints by hand, in Edit Mode"""
    bl_idname = "sinew.edit_joints"
    bl_label = "Move Joints"

    def edit(self, context: Context, character: Character) -> None:
        armature = character.require_armature()
        if armature.library or armature.data.library:
            raise Problem(f"'{armature.name}' is linked from another file; make it local first")
        leave_modes(context)
        armatures.edit_bones(context, armature)
        bpy.ops.armature.select_all(action="DESELECT")


class SINEW_OT_snap(Edit):
    """Move the selected joints or markers to the nearest place on the curve skeleton"""
    bl_idname = "sinew.snap"
    bl_label = "Snap to Curve"

    def edit(self, context: Context, character: Character) -> None:
        curve = character.curve
        if not curve:
            raise Problem("Show the curve skeleton first")
        if context.mode == "EDIT_ARMATURE":
            if not guides.snap_bones(context.active_object, curve):
                raise Problem("Select the joints to snap")
            return
        markers = [marker for marker in character.markers.values() if marker.select_get()]
        if not markers:
            raise Problem("Select markers, or joints in Edit Mode")
        for marker in markers:
            place = guides.nearest_on_curve(curve, marker.matrix_world.translation)
            guides.move_marker(marker, place)


class SINEW_OT_remove(Edit):
    """Remove what this step has added to the scene"""
    bl_idname = "sinew.remove"
    bl_label = "Remove"

    what: EnumProperty(name="What", items=[
        ("curve", "Curve Skeleton", "Remove the curve skeleton"),
        ("markers", "Markers", "Remove all markers"),
        ("stand_ins", "Regions or Bake", "Show the meshes themselves again")])

    def edit(self, context: Context, character: Character) -> None:
        record = character.record
        if not record:
            raise Problem("Nothing has been made for this character yet")
        if self.what == "curve":
            character.discard([record.curve])
        elif self.what == "markers":
            character.discard([link.object for link in record.markers])
            record.markers.clear()
        else:
            if context.mode != "EDIT_ARMATURE":
                leave_modes(context)
            remove_stand_ins(context, character)


CLASSES = [SINEW_OT_place_marker, SINEW_OT_edit_joints, SINEW_OT_snap, SINEW_OT_remove]
