"""What a .blend file remembers, and the add-on's preferences."""

import bpy
from bpy.props import (BoolProperty, CollectionProperty, EnumProperty, FloatProperty, IntProperty,
                       PointerProperty, StringProperty)
from bpy.types import AddonPreferences, Collection, Context, Object, PropertyGroup

# Files store a choice by its place in its list, so new ones go last. The identifiers of the
# command's options are its own words.
BODIES = [("auto", "Automatic", "Recognise the body from its shape"),
          ("humanoid", "Humanoid", "Two legs and two arms"),
          ("quadruped", "Quadruped", "Four legs"),
          ("free", "Free", "A chain of bones for each branch of the shape"),
          ("template", "Template", "A copy of an armature of your own, fitted to the shape")]
NAMES = [("unity", "Unity", "LeftUpperArm, which Blender's X-Mirror understands"),
         ("godot", "Godot", "LeftUpperArm, under a Root"),
         ("unreal", "Unreal", "upperarm_l, under a root"),
         ("vrm", "VRM", "leftUpperArm"),
         ("mixamo", "Mixamo", "mixamorig:LeftArm, which Blender cannot mirror")]
EXTRACTORS = [("auto", "Automatic", "Centred ways through the solid"),
              ("thinning", "Thinning", "Peel voxels until a line is left"),
              ("contraction", "Contraction", "Shrink the surface to a line"),
              ("principal-axis", "Principal Axes", "Link the axes of the body's parts")]
SEGMENTATIONS = [("auto", "Automatic", "By the bones that each place sees through the inside"),
                 ("nearest", "Nearest", "The nearest bone"),
                 ("visible", "Visible", "The nearest bone that is reached through the inside"),
                 ("grow", "Grow", "Regions grown over the surface from each bone"),
                 ("planes", "Planes", "The shortest cut through each joint")]
WEIGHTINGS = [("auto", "Automatic", "The regions, diffused over the surface and through clothes"),
              ("rigid", "Rigid", "One bone a vertex"),
              ("gaussian", "Gaussian", "A bell curve along each bone"),
              ("atlas", "Atlas", "Regions widened until they overlap"),
              ("geodesic", "Geodesic", "Inverse distances over the surface")]
DEFORMERS = [("slbs", "SLBS", "Spread twist along the bones, so that limbs do not collapse"),
             ("patch", "Patches", "Move rigid parts, and build new surface around each joint")]

TAILS = [("auto", "Automatic", "Guess if the armature looks imported: all its bones deform, and "
          "none is connected"),
         ("keep", "As They Are", "Take each bone's tail and Deform flag at its word"),
         ("guess", "Guessed", "Go by the bones' heads and the mesh, and leave out controls")]

SOFT_WEIGHTINGS = ("auto", "atlas")
LEAST_SOFTNESS = 0.01

# Blender carries a property between the two on entering and leaving Edit Mode.
BONE_KINDS = (bpy.types.Bone, bpy.types.EditBone)


class SinewLink(PropertyGroup):
    object: PointerProperty(type=Object)


class SinewCharacter(PropertyGroup):
    """Meshes that are rigged together, and what the steps have made for them."""
    meshes: CollectionProperty(type=SinewLink)
    armature: PointerProperty(type=Object)
    is_fitted: BoolProperty(description="The add-on made the armature, and may replace its bones")
    finding: StringProperty(description="What the body was recognised as")
    collection: PointerProperty(type=Collection, description="Holds the objects below")
    curve: PointerProperty(type=Object)
    markers: CollectionProperty(type=SinewLink, description="Named after their joints")
    stand_ins: CollectionProperty(type=SinewLink, description="Shown instead of the meshes")
    stand_in_kind: StringProperty(description="'regions', or a deformer")
    hidden: CollectionProperty(type=SinewLink, description="Hidden in the viewport meanwhile")
    unrendered: CollectionProperty(type=SinewLink, description="Hidden in renders meanwhile")


def _is_armature(_settings: PropertyGroup, thing: Object) -> bool:
    return bool(thing.type == "ARMATURE")


class SinewSettings(PropertyGroup):
    characters: CollectionProperty(type=SinewCharacter)
    latest: IntProperty(description="The character that was last worked on")

    body: EnumProperty(name="Body", items=BODIES)
    template: PointerProperty(name="Template", type=Object, poll=_is_armature,
                              description="The armature whose bones are copied and fitted")
    names: EnumProperty(name="Names", items=NAMES, description="How bones are named")
    fingers: BoolProperty(name="Fingers", default=True, description="Give fingers bones")
    extra_chains: BoolProperty(name="Tails, Ears, Wings", default=True,
                               description="Give tails, ears and wings bones")
    extract: EnumProperty(name="Method", items=EXTRACTORS,
                          description="How the curve skeleton is found")
    resolution: IntProperty(name="Voxels", min=0, max=512,
                            description="Along the longest side, from 16; 0 goes by the shape")
    segment: EnumProperty(name="Method", items=SEGMENTATIONS,
                          description="How the surface is divided among the bones")
    weights: EnumProperty(name="Method", items=WEIGHTINGS, description="How regions become weights")
    softness: FloatProperty(name="Softness", default=0.5, min=LEAST_SOFTNESS, max=10, soft_max=2,
                            description="How far bones blend: 0.1 is nearly rigid, 2 rubbery")
    influences: IntProperty(name="Influences", default=4, min=1, max=8,
                            description="The most bones that move one vertex")
    deform: EnumProperty(name="Deformer", items=DEFORMERS)


class SinewPreferences(AddonPreferences):
    bl_idname = __package__

    command: StringProperty(
        name="Command", subtype="FILE_PATH",
        description="The sinew program. If empty, the add-on's own copy, or else that on the PATH")

    def draw(self, _context: Context) -> None:
        self.layout.prop(self, "command")


def add_properties() -> None:
    bpy.types.Scene.sinew = PointerProperty(type=SinewSettings)
    bpy.types.Armature.sinew_tails = EnumProperty(
        name="Tails", items=TAILS, description="Where sinew takes this armature's bones to end")
    for kind in BONE_KINDS:
        kind.sinew_softness = FloatProperty(
            name="Softness", min=0, max=10, soft_max=2,
            description="How far this bone blends with its parent; 0: as all others do")


def remove_properties() -> None:
    del bpy.types.Scene.sinew
    del bpy.types.Armature.sinew_tails
    for kind in BONE_KINDS:
        del kind.sinew_softness


def preferred_command(context: Context) -> str:
    path = context.preferences.addons[__package__].preferences.command
    return str(bpy.path.abspath(path)) if path else ""


CLASSES = [SinewLink, SinewCharacter, SinewSettings, SinewPreferences]
