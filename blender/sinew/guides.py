"""The curve skeleton and the markers, as objects in the scene."""

from typing import Sequence

import bpy
import numpy
from bpy.types import Context, Object
from mathutils import Matrix, Vector

from .character import Character
from .scene import set_parent
from .skeleton_file import Joint
from .space import FROM_SINEW

# Shares of the character's size.
CURVE_RADIUS = 0.004
MARKER_RADIUS = 0.025
CURVE_COLOUR = (1.0, 0.15, 0.02, 1.0)


def _size(character: Character) -> float:
    corners = [thing.matrix_world @ Vector(corner)
               for thing in character.meshes for corner in thing.bound_box]
    return float(numpy.ptp(corners, axis=0).max())


def _add_guide(context: Context, character: Character, guide: Object) -> None:
    guide.show_in_front = True
    guide.hide_render = True
    character.adopt(context, guide)
    context.view_layer.update()
    set_parent(guide, character.meshes[0])


def _strands(points: Sequence[Joint]) -> list[list[Vector]]:
    """A tree of points as lines, each of which runs on for as long as it can."""
    places = {point.name: FROM_SINEW @ point.head for point in points}
    by_end: dict[str, list[Vector]] = {}
    for point in points:
        if point.parent:
            by_end[point.name] = by_end.pop(point.parent, [places[point.parent]])
            by_end[point.name].append(places[point.name])
    return list(by_end.values())


def show_curve(context: Context, character: Character, points: Sequence[Joint]) -> None:
    record = character.remember(context)
    character.discard([record.curve])
    curve = bpy.data.curves.new("Curve skeleton", "CURVE")
    curve.dimensions = "3D"
    curve.bevel_depth = CURVE_RADIUS * _size(character)
    curve.materials.append(bpy.data.materials.new(".Curve skeleton"))
    curve.materials[0].diffuse_color = CURVE_COLOUR
    for strand in _strands(points):
        spline = curve.splines.new("POLY")
        spline.points.add(len(strand) - 1)
        for point, place in zip(spline.points, strand):
            point.co = place.to_4d()
    record.curve = bpy.data.objects.new(curve.name, curve)
    record.curve.hide_select = True
    _add_guide(context, character, record.curve)


def nearest_on_curve(curve: Object, place: Vector) -> Vector:
    """In world space."""
    lines = [numpy.array([curve.matrix_world @ point.co.xyz for point in spline.points])
             for spline in curve.data.splines]
    if not lines:
        return place
    starts = numpy.vstack([line[:-1] for line in lines])
    spans = numpy.vstack([line[1:] for line in lines]) - starts
    offsets = numpy.array(place) - starts
    shares = (offsets * spans).sum(axis=1) / numpy.maximum((spans * spans).sum(axis=1), 1e-30)
    steps = shares.clip(0, 1)[:, None] * spans
    return Vector((starts + steps)[numpy.linalg.norm(offsets - steps, axis=1).argmin()])


def move_marker(marker: Object, place: Vector) -> None:
    marker.matrix_world = Matrix.Translation(place)


def place_marker(context: Context, character: Character, joint: str, place: Vector) -> Object:
    record = character.remember(context)
    marker = character.markers.get(joint)
    if not marker:
        marker = bpy.data.objects.new(joint, None)
        marker.empty_display_type = "SPHERE"
        marker.empty_display_size = MARKER_RADIUS * _size(character)
        marker.show_name = True
        _add_guide(context, character, marker)
        link = record.markers.get(joint) or record.markers.add()
        link.name, link.object = joint, marker
    move_marker(marker, place)
    return marker


def snap_bones(armature: Object, curve: Object) -> int:
    """Moves the selected joints of an armature in Edit Mode. Returns how many there are."""
    world = armature.matrix_world
    moves = [(bone, end, getattr(bone, end).copy().freeze())
             for bone in armature.data.edit_bones if not bone.hide
             for end in ("head", "tail") if getattr(bone, f"select_{end}")]
    for bone, end, place in moves:
        setattr(bone, end, world.inverted_safe() @ nearest_on_curve(curve, world @ place))
    return len({place for _, _, place in moves})
