"""sinew in Blender: hands the user's objects to the sinew command, and applies its results."""

import bpy

from . import edit_operators, motion_operators, panels, rig_operators, state

bl_info = {
    "name": "sinew",
    "description": "Automatic skeletons, skin weights and motion for characters",
    "version": (0, 1, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport > Sidebar > sinew",
    "category": "Rigging",
}

CLASSES = [*state.CLASSES, *rig_operators.CLASSES, *edit_operators.CLASSES,
           *motion_operators.CLASSES, *panels.CLASSES]


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    state.add_properties()
    bpy.types.VIEW3D_MT_object_parent.append(panels.draw_parent_entry)


def unregister() -> None:
    bpy.types.VIEW3D_MT_object_parent.remove(panels.draw_parent_entry)
    state.remove_properties()
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)
