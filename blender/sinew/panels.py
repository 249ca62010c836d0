"""The sinew tab of the 3D viewport's sidebar."""

from bpy.types import Context, Menu, Panel, UILayout

from .character import Character, current_character, deforming_armature
from .edit_operators import HUMANOID_MARKERS, QUADRUPED_MARKERS
from .stand_ins import REGIONS
from .state import SOFT_WEIGHTINGS, SinewSettings


def _button(layout: UILayout, operator: str, icon: str, enabled: object,
            removable: str = "") -> None:
    """`removable` names what the step has left in the scene, if anything."""
    row = layout.row(align=True)
    row.enabled = bool(enabled)
    row.operator(operator, icon=icon)
    if removable:
        row.operator("sinew.remove", text="", icon="X").what = removable


class Sidebar(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "sinew"

    def draw(self, context: Context) -> None:
        self.layout.use_property_split = True
        self.layout.use_property_decorate = False
        self.fill(self.layout.column(), context.scene.sinew, current_character(context))

    def fill(self, layout: UILayout, settings: SinewSettings, character: Character) -> None:
        raise NotImplementedError


class SINEW_PT_rig(Sidebar):
    bl_label = "Rig"

    def fill(self, layout: UILayout, settings: SinewSettings, character: Character) -> None:
        meshes, armature = character.meshes, character.armature
        others = f" and {len(meshes) - 1} more" if len(meshes) > 1 else ""
        layout.label(text=meshes[0].name + others if meshes else "Select meshes", icon="MESH_DATA",
                     translate=not meshes)
        if armature:
            is_bound = meshes and all(deforming_armature(thing) == armature for thing in meshes)
            layout.label(text=f"{armature.name}: {'bound' if is_bound else 'not bound'}",
                         icon="ARMATURE_DATA")
        if character.record and character.fitted_armature:
            layout.label(text=character.record.finding, icon="INFO")
        layout.prop(settings, "body")
        layout.prop(settings, "template" if settings.body == "template" else "names")
        layout.separator()
        large = layout.column()
        large.scale_y = 1.6
        _button(large, "sinew.rig", "OUTLINER_OB_ARMATURE", meshes)
        _button(layout, "sinew.bind_to_armature", "MOD_ARMATURE", True)
        if armature and not character.fitted_armature:
            layout.prop(armature.data, "sinew_tails")


class SINEW_PT_curve(Sidebar):
    bl_label = "1. Curve Skeleton"

    def fill(self, layout: UILayout, settings: SinewSettings, character: Character) -> None:
        layout.prop(settings, "extract")
        layout.prop(settings, "resolution")
        _button(layout, "sinew.show_curve", "CURVE_DATA", character.meshes,
                "curve" if character.curve else "")


class SINEW_PT_markers(Sidebar):
    bl_label = "2. Markers, at the 3D Cursor"

    def fill(self, layout: UILayout, settings: SinewSettings, character: Character) -> None:
        grid, placed = layout.column(align=True), character.markers
        grid.enabled = bool(character.meshes) and settings.body != "free"
        rows = QUADRUPED_MARKERS if settings.body == "quadruped" else HUMANOID_MARKERS
        for markers in rows:
            row = grid.row(align=True)
            for joint, label, _ in markers:
                button = row.operator("sinew.place_marker", text=label, depress=joint in placed)
                button.joint = joint
        if placed:
            layout.operator("sinew.remove", text="Remove Markers", icon="X").what = "markers"


class SINEW_PT_skeleton(Sidebar):
    bl_label = "3. Skeleton"

    def fill(self, layout: UILayout, settings: SinewSettings, character: Character) -> None:
        options = layout.column(align=True)
        options.use_property_split = False
        options.prop(settings, "fingers")
        options.prop(settings, "extra_chains")
        _button(layout, "sinew.fit_skeleton", "ARMATURE_DATA", character.meshes)
        _button(layout, "sinew.edit_joints", "EDITMODE_HLT", character.armature)
        _button(layout, "sinew.snap", "SNAP_ON", character.curve)


class SINEW_PT_regions(Sidebar):
    bl_label = "4. Regions"

    def fill(self, layout: UILayout, settings: SinewSettings, character: Character) -> None:
        layout.prop(settings, "segment")
        _button(layout, "sinew.show_regions", "COLOR", character.meshes and character.armature,
                "stand_ins" if character.stand_in_kind == REGIONS else "")


class SINEW_PT_weights(Sidebar):
    bl_label = "5. Weights"

    def fill(self, layout: UILayout, settings: SinewSettings, character: Character) -> None:
        layout.prop(settings, "weights")
        softness = layout.column(align=True)
        softness.active = settings.weights in SOFT_WEIGHTINGS
        softness.prop(settings, "softness", slider=True)
        if armature := character.armature:
            bone = (armature.data.edit_bones if armature.mode == "EDIT"
                    else armature.data.bones).active
            if bone:
                softness.prop(bone, "sinew_softness", text=bone.name, slider=True, translate=False)
        layout.prop(settings, "influences")
        _button(layout, "sinew.bind", "MOD_VERTEX_WEIGHT", character.meshes and character.armature)


class SINEW_PT_motion(Sidebar):
    bl_label = "6. Motion"

    def fill(self, layout: UILayout, settings: SinewSettings, character: Character) -> None:
        _button(layout, "sinew.load_motion", "FILEBROWSER", character.armature)
        layout.prop(settings, "deform")
        _button(layout, "sinew.bake", "RENDER_ANIMATION", character.armature,
                "stand_ins" if character.stand_in_kind not in ("", REGIONS) else "")


def draw_parent_entry(menu: Menu, _context: Context) -> None:
    """For Object > Parent, where Blender has its own automatic weights."""
    menu.layout.separator()
    menu.layout.operator_context = "INVOKE_DEFAULT"
    menu.layout.operator("sinew.bind_to_armature", text="Bind to Armature (sinew)")


CLASSES = [SINEW_PT_rig, SINEW_PT_curve, SINEW_PT_markers, SINEW_PT_skeleton, SINEW_PT_regions,
           SINEW_PT_weights, SINEW_PT_motion]
