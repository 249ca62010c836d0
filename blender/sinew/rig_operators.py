"""From meshes to a bound armature: in one go, or step by step."""

from pathlib import Path
from typing import Iterable, Sequence

from bpy.types import Bone, Context, Object

from . import armatures, guides, skin
from .character import Character, bound_meshes, current_character, deforming_armature, present
from .character_file import Part, Weights, read_weights, write_character
from .command import Arguments, Report
from .meshes import figure
from .problem import Problem
from .skeleton_file import Joint, read_skeleton, write_skeleton
from .space import TO_SINEW
from .stand_ins import REGIONS, paint_regions, remove_stand_ins, show_stand_ins
from .state import LEAST_SOFTNESS, SOFT_WEIGHTINGS, SinewSettings
from .task import Steps, Task

# The scratch files.
MESHES, SKELETON, TEMPLATE, BOUND = "meshes.glb", "skeleton.json", "template.json", "bound.glb"

LEAST_RESOLUTION = 16


def _write_meshes(context: Context, character: Character, folder: Path) -> list[Part]:
    parts = figure(context, character.require_meshes())
    write_character(folder / MESHES, parts)
    return parts


def _write_armature(character: Character, folder: Path) -> list[Joint]:
    armature = character.require_armature()
    joints = armatures.joints_of(armature)
    if not any(joint.deforms for joint in joints):
        raise Problem(f"No bone of '{armature.name}' has Deform turned on")
    write_skeleton(joints, folder / SKELETON)
    return joints


def _skeleton_arguments(settings: SinewSettings, folder: Path) -> list[str | Path]:
    words: list[str | Path] = ["skeleton", folder / MESHES, "-o", folder / SKELETON,
                               "--extract", settings.extract]
    if settings.resolution:
        words += ["--resolution", str(max(settings.resolution, LEAST_RESOLUTION))]
    return words


def _fit_arguments(settings: SinewSettings, character: Character, folder: Path) -> Arguments:
    words = _skeleton_arguments(settings, folder)
    if settings.body != "template":
        words += ["--body", settings.body, "--names", settings.names]
    elif present(settings.template):
        write_skeleton(armatures.joints_of(settings.template), folder / TEMPLATE)
        words += ["--body", folder / TEMPLATE]
    else:
        raise Problem("Choose an armature as the template")
    words += [] if settings.fingers else ["--no-fingers"]
    words += [] if settings.extra_chains else ["--no-extra-chains"]
    for joint, marker in character.markers.items():
        x, y, z = TO_SINEW @ marker.matrix_world.translation
        words += ["--marker", f"{joint}={x},{y},{z}"]
    return words


def _softness_arguments(settings: SinewSettings, bones: Iterable[Bone]) -> list[str]:
    return [f"--softness={settings.softness:.6g}",
            *(f"--softness={bone.name}={max(bone.sinew_softness, LEAST_SOFTNESS):.6g}"
              for bone in bones if bone.sinew_softness and bone.use_deform)]


def _bind_arguments(settings: SinewSettings, folder: Path, weights: str,
                    bones: Iterable[Bone] = ()) -> Arguments:
    return ["bind", folder / MESHES, "--skeleton", folder / SKELETON, "-o", folder / BOUND,
            "--segment", settings.segment, "--weights", weights,
            "--influences", str(settings.influences),
            *(_softness_arguments(settings, bones) if weights in SOFT_WEIGHTINGS else [])]


def _set_skeleton(context: Context, character: Character, joints: Sequence[Joint],
                  report: Report) -> str:
    """Refits the add-on's own armature, or else makes one. Returns what was recognised."""
    armature = character.fitted_armature
    if armature and armature != context.scene.sinew.template:
        gone = set(armature.data.bones.keys()) - {joint.name for joint in joints}
    else:
        armature, gone = armatures.create_armature(context, character.meshes[0]), set()
    armatures.set_joints(context, armature, joints)
    for thing in bound_meshes(context, armature):
        skin.remove_groups(thing, gone)
    remove_stand_ins(context, character)
    character.armature = armature
    record, found = character.remember(context), report["skeleton"]
    record.is_fitted = True
    record.finding = f"{found['body'].capitalize()}, {found['confidence']:.0%} sure"
    return f"{record.finding}; '{armature.name}' has {len(joints)} bones"


def _set_skin(task: Task, context: Context, character: Character, joints: Sequence[Joint],
              weights: dict[str, Weights]) -> None:
    armature = character.require_armature()
    remove_stand_ins(context, character)
    for thing in character.meshes:
        before: Object | None = deforming_armature(thing)
        if before and before != armature:
            task.warn(f"The meshes follow '{armature.name}' now, and no longer '{before.name}'")
        task.warn(skin.mirror_warning(thing, joints))
        skin.set_weights(thing, joints, weights[thing.name])
    skin.attach(context, character.meshes, armature)
    character.remember(context)


def _bind(task: Task, context: Context, character: Character, folder: Path) -> Steps:
    skin.check_bindable(character.require_meshes())
    _write_meshes(context, character, folder)
    joints = _write_armature(character, folder)
    settings, armature = context.scene.sinew, character.require_armature()
    yield _bind_arguments(settings, folder, settings.weights, armature.data.bones)
    _set_skin(task, context, character, joints, read_weights(folder / BOUND, joints))
    count = sum(len(thing.data.vertices) for thing in character.meshes)
    guessed = ", with guessed tails" if armatures.guesses_tails(armature) else ""
    return f"Bound {count:,} vertices to '{armature.name}'{guessed}"


class SINEW_OT_rig(Task):
    """Find a skeleton for the selected meshes, and bind them to it"""
    bl_idname = "sinew.rig"
    bl_label = "Rig"

    def steps(self, context: Context, folder: Path) -> Steps:
        settings, character = context.scene.sinew, current_character(context)
        skin.check_bindable(character.require_meshes())
        _write_meshes(context, character, folder)
        report = yield _fit_arguments(settings, character, folder)
        yield _bind_arguments(settings, folder, settings.weights)
        joints = read_skeleton(folder / SKELETON)
        finding = _set_skeleton(context, character, joints, report)
        _set_skin(self, context, character, joints, read_weights(folder / BOUND, joints))
        return finding


class SINEW_OT_bind_to_armature(Task):
    """Bind the selected meshes to the selected armature, with automatic weights"""
    bl_idname = "sinew.bind_to_armature"
    bl_label = "Bind to Armature"

    def steps(self, context: Context, folder: Path) -> Steps:
        character = current_character(context)
        chosen = [thing for thing in context.selected_objects if thing.type == "ARMATURE"]
        if len(chosen) != 1 or not character.meshes:
            raise Problem("Select the meshes and one armature")
        character.armature = chosen[0]
        return (yield from _bind(self, context, character, folder))


class SINEW_OT_show_curve(Task):
    """Show the line through the middle of the body, to which joints are fitted"""
    bl_idname = "sinew.show_curve"
    bl_label = "Show Curve Skeleton"

    def steps(self, context: Context, folder: Path) -> Steps:
        character = current_character(context)
        _write_meshes(context, character, folder)
        yield [*_skeleton_arguments(context.scene.sinew, folder), "--curve"]
        points = read_skeleton(folder / SKELETON)
        guides.show_curve(context, character, points)
        return f"The curve skeleton has {len(points)} points"


class SINEW_OT_fit_skeleton(Task):
    """Fit an armature to the meshes and the markers. This replaces joints moved by hand"""
    bl_idname = "sinew.fit_skeleton"
    bl_label = "Fit Skeleton"

    def steps(self, context: Context, folder: Path) -> Steps:
        character = current_character(context)
        _write_meshes(context, character, folder)
        report = yield _fit_arguments(context.scene.sinew, character, folder)
        finding = _set_skeleton(context, character, read_skeleton(folder / SKELETON), report)
        if bound_meshes(context, character.require_armature()):
            self.warn("The weights are still those of the skeleton before; bind again")
        return finding


class SINEW_OT_show_regions(Task):
    """Colour the surface by the bone that each place belongs to"""
    bl_idname = "sinew.show_regions"
    bl_label = "Show Regions"

    def steps(self, context: Context, folder: Path) -> Steps:
        character = current_character(context)
        parts = _write_meshes(context, character, folder)
        joints = _write_armature(character, folder)
        yield _bind_arguments(context.scene.sinew, folder, "rigid")
        remove_stand_ins(context, character)
        painted = paint_regions(parts, joints, read_weights(folder / BOUND, joints))
        show_stand_ins(context, character, REGIONS, painted, character.meshes)
        colours = {material for thing in painted for material in thing.data.materials}
        return f"The surface has {len(colours)} regions"


class SINEW_OT_bind(Task):
    """Compute the meshes' weights for the skeleton as it stands now"""
    bl_idname = "sinew.bind"
    bl_label = "Bind"

    def steps(self, context: Context, folder: Path) -> Steps:
        return _bind(self, context, current_character(context), folder)


CLASSES = [SINEW_OT_rig, SINEW_OT_bind_to_armature, SINEW_OT_show_curve, SINEW_OT_fit_skeleton,
           SINEW_OT_show_regions, SINEW_OT_bind]
