"""Objects that are shown instead of the user's meshes, so that those need not change."""

import colorsys
from typing import Sequence

import bpy
import numpy
from bpy.types import Context, Material, Object

from .character import Character, linked, set_links
from .character_file import Part, Weights
from .meshes import build_mesh
from .skeleton_file import Joint
from .space import FROM_SINEW, transformed

REGIONS = "regions"
GOLDEN_RATIO = 0.618034  # steps of hue that keep any run of bones apart


def remove_stand_ins(context: Context, character: Character) -> None:
    record = character.record
    if not record:
        return
    character.discard([link.object for link in record.stand_ins])
    for thing in linked(record.hidden):
        if thing.name in context.view_layer.objects:
            thing.hide_set(False)
    for thing in linked(record.unrendered):
        thing.hide_render = False
    for links in (record.stand_ins, record.hidden, record.unrendered):
        links.clear()
    record.stand_in_kind = ""


def show_stand_ins(context: Context, character: Character, kind: str, stand_ins: Sequence[Object],
                   originals: Sequence[Object]) -> None:
    """Regions replace the originals in the viewport, and bakes in renders too."""
    remove_stand_ins(context, character)
    record = character.remember(context)
    record.stand_in_kind = kind
    for thing in stand_ins:
        character.adopt(context, thing)
    set_links(record.stand_ins, stand_ins)
    set_links(record.hidden, [thing for thing in originals if thing.visible_get()])
    if kind != REGIONS:
        set_links(record.unrendered, [thing for thing in originals if not thing.hide_render])
    for thing in linked(record.hidden):
        thing.hide_set(True)
    for thing in linked(record.unrendered):
        thing.hide_render = True


def _region_material(number: int, joint: Joint) -> Material:
    # The dot keeps it out of Blender's lists of materials.
    material = bpy.data.materials.new(f".{joint.name}")
    colour = colorsys.hsv_to_rgb(number * GOLDEN_RATIO % 1, 0.9 - 0.15 * (number % 3), 0.9)
    material.diffuse_color = (*colour, 1)
    return material


def paint_regions(parts: Sequence[Part], joints: Sequence[Joint],
                  weights: dict[str, Weights]) -> list[Object]:
    """Copies with a material for each region, which Solid shading shows as it is set up."""
    # Of three corners, the median is the majority.
    regions = [numpy.median(weights[part.name].joints[part.triangles, 0], axis=1).astype(int)
               for part in parts]
    materials = {number: _region_material(number, joints[number])
                 for number in numpy.unique(numpy.concatenate(regions))}
    painted = []
    for part, faces in zip(parts, regions):
        mesh = build_mesh(f"{part.name} regions", transformed(part.positions, FROM_SINEW),
                          part.triangles)
        numbers, slots = numpy.unique(faces, return_inverse=True)
        for number in numbers:
            mesh.materials.append(materials[number])
        mesh.polygons.foreach_set("material_index", slots.tolist())
        mesh.polygons.foreach_set("use_smooth", [True] * len(faces))
        painted.append(bpy.data.objects.new(mesh.name, mesh))
        painted[-1].hide_render = True
    return painted
