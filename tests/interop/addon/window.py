"""Runs inside a Blender with a window: the panels draw, and work goes on in the background."""

import os
import sys
import traceback
from pathlib import Path

import bpy

sys.path.append(str(Path(__file__).parent))
import studio  # noqa: E402

MOST_TICKS = 5000  # so that a fault ends the test


def window():
    return bpy.context.window_manager.windows[0]


def viewport():
    return next(area for area in window().screen.areas if area.type == "VIEW_3D")


def sidebar():
    return next(region for region in viewport().regions if region.type == "UI")


def press(key, **modifiers):
    place = {"x": sidebar().x + 10, "y": sidebar().y + sidebar().height - 10}
    window().event_simulate("MOUSEMOVE", "NOTHING", **place)
    for value in ("PRESS", "RELEASE"):
        window().event_simulate(key, value, **place, **modifiers)


def start(operator, **options):
    with bpy.context.temp_override(window=window(), area=viewport()):
        return operator("INVOKE_DEFAULT", True, **options)


def is_working():
    return any(Path(os.environ["TMPDIR"]).glob("sinew-*"))


def until(condition):
    for _ in range(MOST_TICKS):
        if condition():
            return
        yield
    raise AssertionError("waited in vain")


def cases():
    """Yields whenever Blender should handle events and draw."""
    drawn = set()
    panels = sys.modules["sinew.panels"].CLASSES
    for panel in panels:
        panel.append(lambda self, context: drawn.add(type(self)))

    def redraw():
        drawn.clear()
        viewport().tag_redraw()
        yield from until(lambda: len(drawn) == len(panels))

    with bpy.context.temp_override(window=window()):
        bpy.data.batch_remove(bpy.data.objects)
        studio.add_sample()
        bpy.ops.ed.undo_push()
    viewport().spaces.active.show_region_ui = True
    for _ in until(lambda: drawn):
        press("TAB", ctrl=True)  # to the next of the sidebar's tabs
        yield
        yield

    before = studio.inventory()
    assert start(bpy.ops.sinew.rig) == {"RUNNING_MODAL"}
    press("ESC")
    yield from until(lambda: not is_working())
    assert studio.inventory() == before, "Esc left something behind"

    assert start(bpy.ops.sinew.rig) == {"RUNNING_MODAL"}
    yield from until(lambda: not is_working())
    assert "Hips" in bpy.data.objects["human"].vertex_groups
    yield from redraw()
    press("Z", ctrl=True)
    yield from until(lambda: studio.inventory() == before)

    with bpy.context.temp_override(window=window(), area=viewport()):
        bpy.ops.view3d.localview(frame_selected=False)
    bpy.context.scene.frame_end = 2
    for name in ("show_curve", "fit_skeleton", "edit_joints", "show_regions", "bind", "bake",
                 "place_marker"):
        assert "CANCELLED" not in start(getattr(bpy.ops.sinew, name)), name
        yield from until(lambda: not is_working())
        yield from redraw()
    assert viewport().spaces.active.local_view
    assert bpy.data.objects["human baked"].visible_get(viewport=viewport().spaces.active)
    for body in ("quadruped", "template"):
        bpy.context.scene.sinew.body = body
        yield from redraw()

    for key, actions in [("ESC", []), ("RET", ["walk"])]:
        start(bpy.ops.sinew.load_motion, filepath=os.path.abspath("walk.bvh"))
        windows = bpy.context.window_manager.windows
        yield from until(lambda: len(windows) == 2 and windows[1].screen.areas[0].spaces[0].params)
        for _ in until(lambda: len(windows) == 1):
            middle = {"x": windows[1].width // 2, "y": windows[1].height // 2}
            windows[1].event_simulate("MOUSEMOVE", "NOTHING", **middle)
            windows[1].event_simulate(key, "PRESS", **middle)
            windows[1].event_simulate(key, "RELEASE", **middle)
            yield
        assert [name for name in bpy.data.actions.keys() if name == "walk"] == actions

    bpy.types.VIEW3D_MT_object_parent.append(lambda self, context: drawn.add("menu"))
    with bpy.context.temp_override(window=window(), area=viewport()):
        bpy.ops.wm.call_menu(name="VIEW3D_MT_object_parent")
    yield from until(lambda: "menu" in drawn)


def advance(steps=cases()):
    try:
        next(steps)
        return 0.02
    except StopIteration:
        print("All cases passed")
    except Exception:
        traceback.print_exc()
    bpy.ops.wm.quit_blender()


studio.install()
bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.use_save_prompt = False
bpy.app.timers.register(advance, first_interval=0.1, persistent=True)
