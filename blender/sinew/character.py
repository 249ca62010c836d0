"""Which character a step works on, and the objects that the add-on keeps for it."""

from dataclasses import dataclass
from typing import Any, Iterable

import bpy
from bpy.types import Context, Object

from .meshes import armature_modifier
from .problem import Problem
from .scene import delete, join_local_view
from .state import SinewCharacter


def present(thing: Object | None) -> Object | None:
    """None for an object that the user has deleted, which a link still keeps in the file."""
    return thing if thing and thing.users_collection else None


def linked(links: Any) -> list[Object]:
    return [link.object for link in links if present(link.object)]


def set_links(links: Any, things: Iterable[Object]) -> None:
    links.clear()
    for thing in things:
        links.add().object = thing


def _made_for(record: SinewCharacter) -> list[Object]:
    return [record.curve, *(link.object for link in [*record.markers, *record.stand_ins])]


def deforming_armature(thing: Object) -> Object | None:
    modifier = armature_modifier(thing)
    return present(modifier.object) if modifier else None


def bound_meshes(context: Context, armature: Object) -> list[Object]:
    return [thing for thing in context.scene.objects
            if thing.type == "MESH" and thing.data.polygons
            and deforming_armature(thing) == armature]


@dataclass
class Character:
    """Finding one changes nothing, so that a step that fails leaves the scene as it was."""
    meshes: list[Object]  # the largest first
    armature: Object | None
    record: SinewCharacter | None

    def require_meshes(self) -> list[Object]:
        if not self.meshes:
            raise Problem("Select the character's meshes; they must have faces")
        return self.meshes

    def require_armature(self) -> Object:
        if not self.armature:
            raise Problem("Fit a skeleton first, or select an armature")
        return self.armature

    @property
    def curve(self) -> Object | None:
        return present(self.record.curve) if self.record else None

    @property
    def markers(self) -> dict[str, Object]:
        """By their joints."""
        links = self.record.markers if self.record else []
        return {link.name: link.object for link in links if present(link.object)}

    @property
    def stand_in_kind(self) -> str:
        return str(self.record.stand_in_kind) if self.record else ""

    @property
    def fitted_armature(self) -> Object | None:
        """The armature, if the add-on made it."""
        is_own = self.record and self.record.is_fitted and self.record.armature == self.armature
        return self.armature if is_own else None

    def remember(self, context: Context) -> SinewCharacter:
        settings = context.scene.sinew
        if self.record is None:
            self.record = settings.characters.add()
        set_links(self.record.meshes, self.meshes)
        if self.armature and self.armature != self.record.armature:
            self.record.armature = self.armature
            self.record.is_fitted = False
            self.record.finding = ""
        settings.latest = list(settings.characters).index(self.record)
        return self.record

    def adopt(self, context: Context, thing: Object) -> None:
        """Puts an object of the add-on's making into the character's own collection."""
        record = self.record or self.remember(context)
        if record.collection not in context.scene.collection.children_recursive:
            record.collection = bpy.data.collections.new(f"{self.meshes[0].name} sinew")
            context.scene.collection.children.link(record.collection)
        record.collection.objects.link(thing)
        join_local_view(context, thing)

    def discard(self, things: list[Object | None]) -> None:
        """Deletes adopted objects, and their collection once it is empty."""
        for thing in things:
            if thing:
                delete(thing)
        collection = self.record and self.record.collection
        if collection and not collection.all_objects:
            bpy.data.collections.remove(collection)


def _find_record(context: Context, things: list[Object]) -> SinewCharacter | None:
    owners = [(record, {record.armature, *linked(record.meshes), *_made_for(record)})
              for record in context.scene.sinew.characters]
    return next((record for thing in things for record, own in owners if thing in own), None)


def current_character(context: Context) -> Character:
    """The selected meshes. Without any, those of the character that the selection belongs to, or
    else of the one last worked on."""
    settings = context.scene.sinew
    made = {thing for record in settings.characters for thing in _made_for(record)}
    selected = list(context.selected_objects)
    if context.active_object in selected or context.mode == "EDIT_ARMATURE":
        selected.insert(0, context.active_object)
    meshes = [thing for thing in dict.fromkeys(selected)
              if thing.type == "MESH" and thing not in made and thing.data.polygons]
    armatures = [thing for thing in selected if thing.type == "ARMATURE"
                 and not (settings.body == "template" and thing == settings.template)]
    deformers = [deformer for deformer in map(deforming_armature, meshes) if deformer]

    record = _find_record(context, meshes or selected)
    if not meshes and not armatures and not record and settings.latest < len(settings.characters):
        record = settings.characters[settings.latest]
    remembered = [record.armature] if record and present(record.armature) else []
    armature = next(iter(armatures + remembered + deformers), None)
    if not meshes and record:
        meshes = linked(record.meshes)
    if not meshes and armature:
        meshes = bound_meshes(context, armature)
    meshes.sort(key=lambda thing: (-len(thing.data.vertices), thing.name))
    return Character(meshes, armature, record)
