"""Runs inside a headless Blender: installs the add-on, and drives each of its operators."""

import math
import os
import subprocess
import sys
import unittest
from pathlib import Path

import bmesh
import bpy
import numpy
from mathutils import Matrix, Vector
from numpy.testing import assert_allclose

sys.path.append(str(Path(__file__).parent))
import studio  # noqa: E402
from studio import PLACE, artists_work, head, inventory, select, shown, weights  # noqa: E402

sinew = bpy.ops.sinew
CHAIN = [("Low", 0, 2, None), ("High", 2, 4, "Low")]


def settings():
    return bpy.context.scene.sinew


def visible_meshes():
    return [thing for thing in bpy.context.scene.objects
            if thing.type == "MESH" and thing.visible_get()]


def rigged_sample():
    body = studio.add_sample()
    sinew.rig()
    return body, body.parent


def bound_tube(bones=CHAIN, world=Matrix()):
    tube, armature = studio.add_tube(), studio.add_armature(bones, world)
    select(tube, armature)
    sinew.bind_to_armature()
    return tube, armature


def key_turn(bone, axis, degrees):
    """From rest in frame 1 to the angle in frame 5, which become the scene's range."""
    bone.rotation_mode = "XYZ"
    for frame, angle in [(1, 0), (5, math.radians(degrees))]:
        bone.rotation_euler[axis] = angle
        bone.keyframe_insert("rotation_euler", frame=frame)
    bpy.context.scene.frame_end = 5
    bpy.context.scene.frame_set(1)


class Case(unittest.TestCase):
    def setUp(self):
        bpy.ops.wm.read_homefile(use_empty=True)

    def assert_refused(self, message, operator, **options):
        before = inventory()
        with self.assertRaisesRegex(RuntimeError, "^Error: " + message):
            operator(**options)
        self.assertEqual(inventory(), before)

    def assert_fully_weighted(self, thing, armature):
        table = numpy.array([row for name, row in weights(thing).items()
                             if name in armature.data.bones])
        assert_allclose(table.sum(axis=0), 1, atol=1e-5)
        self.assertLessEqual((table > 0).sum(axis=0).max(), settings().influences)


class Rig(Case):
    def test_one_button_rigs_and_leaves_the_artists_work(self):
        body = studio.add_sample()
        studio.add_shape_key(body)
        body.modifiers.new("Smooth", "SUBSURF").levels = 0
        work, rest = artists_work(body), shown(body)
        self.assertTrue(any(len(face.vertices) == 4 for face in body.data.polygons))
        sinew.rig()
        armature = body.parent
        self.assertEqual(artists_work(body), work)
        self.assertEqual([modifier.type for modifier in body.modifiers], ["ARMATURE", "SUBSURF"])
        self.assert_fully_weighted(body, armature)
        assert_allclose(shown(body), rest, atol=1e-5)

        # The left elbow flexes forward, to -Y, and takes only the forearm and the hand along.
        elbow = head(armature, "LeftLowerArm")
        armature.pose.bones["LeftLowerArm"].rotation_quaternion = (1, 1, 0, 0)
        moves = shown(body) - rest
        moved = numpy.linalg.norm(moves, axis=1) > 0.05
        self.assertGreater(rest[moved, 0].min(), elbow.x - 0.05)
        self.assertGreater(elbow.x, PLACE.translation.x + 0.2)
        self.assertLess(moves[:, 1].min(), -0.3)

    def test_several_meshes_share_one_rig_under_their_parent(self):
        body = studio.add_sample()
        bpy.ops.mesh.primitive_cube_add(size=0.2, location=shown(body)[shown(body)[:, 2].argmax()])
        hat, holder = bpy.context.object, studio.add_object("Holder", None)
        hat.scale.x = -1
        body.parent = hat.parent = holder
        holder.scale = (2, 2, 2)
        rest = shown(hat)
        select(body, hat)
        sinew.rig()
        self.assertEqual((hat.parent, body.parent.parent), (body.parent, holder))
        assert_allclose(weights(hat)["Head"], 1, atol=0.01)
        assert_allclose(shown(hat), rest, atol=1e-5)

    def test_the_shape_is_the_mix_of_shape_keys(self):
        body = studio.add_sample()
        short = shown(body)[:, 2].max()
        studio.add_shape_key(body, 1)
        sinew.rig()
        self.assertGreater(head(body.parent, "Head").z, short)

    def test_half_a_body_under_a_mirror_modifier(self):
        body = studio.add_sample()
        half = bmesh.new()
        half.from_mesh(body.data)
        bmesh.ops.bisect_plane(half, geom=[*half.verts, *half.edges, *half.faces], dist=1e-3,
                               plane_no=(1, 0, 0), clear_inner=True)
        half.to_mesh(body.data)
        body.modifiers.new("Mirror", "MIRROR")
        sinew.rig()
        self.assertEqual([modifier.type for modifier in body.modifiers], ["MIRROR", "ARMATURE"])
        rest = shown(body)
        body.parent.pose.bones["RightLowerLeg"].rotation_quaternion = (1, 1, 0, 0)
        bent = shown(body)
        moved = numpy.linalg.norm(bent - rest, axis=1) > 0.1
        self.assertLess(rest[moved, 0].max(), PLACE.translation.x)

        bpy.context.scene.frame_end = 1
        sinew.bake()
        assert_allclose(shown(*visible_meshes()), bent, atol=1e-3)

    def test_rigging_again_keeps_the_armature_and_drops_old_groups(self):
        body, armature = rigged_sample()
        settings().names, settings().fingers = "unreal", False
        sinew.rig()
        self.assertEqual(len(bpy.data.armatures), 1)
        self.assertEqual(len(armature.data.bones), 23)
        self.assertEqual(set(body.vertex_groups.keys()) ^ set(armature.data.bones.keys()),
                         {"Mask", "root"})

    def test_two_characters_keep_their_own_state(self):
        human, armature = rigged_sample()
        animal = studio.add_sample("animal", Matrix())
        sinew.rig()
        self.assertIn("LeftHindFoot", animal.parent.data.bones)
        self.assertIn("LeftHand", armature.data.bones)
        select(armature)
        sinew.show_regions()
        self.assertEqual((human.visible_get(), animal.visible_get()), (False, True))

    def test_a_template_gives_its_bones_and_stays_as_it_is(self):
        tube = studio.add_tube()
        template = studio.add_armature([("Low", 0, 1, None), ("High", 1, 2, "Low")])
        select(tube)
        settings().body = "template"
        self.assert_refused("Choose an armature", sinew.rig)
        settings().template = template
        sinew.rig()
        self.assertEqual(tube.parent.data.bones.keys(), ["Low", "High"])
        self.assertGreater(head(tube.parent, "High").z, 1.5)
        self.assertAlmostEqual(head(template, "High").z, 1)


class Steps(Case):
    def test_the_steps_one_by_one(self):
        body = studio.add_sample()
        studio.add_shape_key(body)
        work, rest, before = artists_work(body), shown(body), inventory()

        sinew.show_curve()
        curve = bpy.data.objects["Curve skeleton"]
        points = numpy.array([curve.matrix_world @ point.co.xyz
                              for spline in curve.data.splines for point in spline.points])
        assert_allclose(points.min(axis=0)[::2], rest.min(axis=0)[::2], atol=0.1)
        assert_allclose(points.max(axis=0)[::2], rest.max(axis=0)[::2], atol=0.1)

        def off_curve(place):
            return numpy.linalg.norm(points - place, axis=1).min()

        # A click on the skin of the forearm, well short of the wrist.
        on_skin = rest[numpy.abs(rest[:, 0] - PLACE.translation.x - 0.42).argmin()]
        bpy.context.scene.cursor.location = on_skin
        sinew.place_marker(joint="leftHand")
        marker = bpy.context.object
        self.assertLess(off_curve(marker.matrix_world.translation), off_curve(on_skin) / 2)
        marker.matrix_world = Matrix.Translation((0, -0.1, 0)) @ marker.matrix_world
        sinew.snap()
        self.assertLess(off_curve(marker.matrix_world.translation), 0.015)

        sinew.fit_skeleton()
        armature = bpy.context.object
        assert_allclose(head(armature, "LeftHand"), marker.matrix_world.translation, atol=1e-4)
        self.assertEqual((len(body.modifiers), body.vertex_groups.keys()), (0, ["Mask"]))

        knee, other_knee = head(armature, "LeftLowerLeg"), head(armature, "RightLowerLeg")
        sinew.edit_joints()
        self.assert_refused("Select the joints", sinew.snap)
        thigh = armature.data.edit_bones["LeftUpperLeg"]
        thigh.select_tail = True
        thigh.tail += Vector((0, -0.1, 0.15))
        sinew.snap()

        sinew.show_regions()
        moved_knee = head(armature, "LeftLowerLeg")
        self.assertLess(off_curve(moved_knee), 0.015)
        self.assertAlmostEqual(moved_knee.z, knee.z + 0.15, delta=0.03)
        self.assertEqual(head(armature, "RightLowerLeg"), other_knee)
        regions, = visible_meshes()
        shin = [face.center.z for face in regions.data.polygons
                if regions.data.materials[face.material_index].name == ".LeftLowerLeg"]
        self.assertAlmostEqual(max(shin), moved_knee.z, delta=0.06)
        colours = {material.diffuse_color[:] for material in regions.data.materials}
        self.assertEqual(len(colours), len(regions.data.materials))

        sinew.bind()
        self.assertEqual(visible_meshes(), [body])
        self.assert_fully_weighted(body, armature)
        self.assertAlmostEqual(rest[weights(body)["LeftLowerLeg"] > 0.5, 2].max(), moved_knee.z,
                               delta=0.06)

        sinew.remove(what="curve")
        sinew.remove(what="markers")
        self.assertEqual(artists_work(body), work)
        self.assertEqual(inventory(), before | {"objects": ["human", "human rig"],
                                                "armatures": ["human rig"]})

    def test_the_command_takes_every_choice(self):
        tube, _ = bound_tube()
        settings().resolution = 32
        for name, operator in [("weights", sinew.bind), ("segment", sinew.show_regions),
                               ("extract", sinew.show_curve), ("names", sinew.fit_skeleton)]:
            for choice in settings().bl_rna.properties[name].enum_items.keys():
                with self.subTest(name=name, choice=choice):
                    setattr(settings(), name, choice)
                    self.assertEqual(operator(), {"FINISHED"})
            settings().property_unset(name)

    def test_method_softness_and_influences_reach_the_weights(self):
        tube, armature = bound_tube()

        def blended(**choices):
            for name, value in choices.items():
                setattr(settings(), name, value)
            sinew.bind()
            self.assert_fully_weighted(tube, armature)
            return (numpy.abs(weights(tube)["Low"] - 0.5) < 0.45).sum()

        self.assertGreater(blended(softness=1.5), 2 * blended(softness=0.2))
        self.assertEqual(blended(weights="rigid"), 0)
        self.assertEqual(blended(weights="auto", influences=1), 0)

    def test_deleted_guides_are_forgotten(self):
        tube, _ = bound_tube()
        sinew.show_curve()
        sinew.place_marker(joint="head")
        bpy.ops.object.delete()
        bpy.data.collections.remove(bpy.data.collections["Tube sinew"])
        self.assert_refused("Show the curve", sinew.snap)
        sinew.show_curve()
        self.assertTrue(bpy.data.objects["Curve skeleton"].visible_get())


class OwnArmature(Case):
    def test_tails_count(self):
        # Both bones start in the middle, so only their tails tell them apart.
        for down, up in (["A", "B"], ["B", "A"]):
            tube, _ = bound_tube([(down, 2, 0, None), (up, 2, 4, None)])
            heights = shown(tube)[:, 2]
            self.assertGreater(weights(tube)[down][heights < 1].min(), 0.95)
            self.assertGreater(weights(tube)[up][heights > 3].min(), 0.95)

    def test_a_bone_has_its_own_softness(self):
        tube, armature = bound_tube([("Low", 0, 1, None), ("Mid", 1, 3, "Low"),
                                     ("A=B", 3, 4, "Mid")])
        before = weights(tube)
        sinew.edit_joints()
        armature.data.edit_bones["A=B"].sinew_softness = 0.1
        sinew.bind()
        after = weights(tube)
        assert_allclose(after["Low"], before["Low"], atol=0.05)
        self.assertLess(2 * (after["A=B"] * after["Mid"]).sum(),
                        (before["A=B"] * before["Mid"]).sum())

    def test_deform_flags_count_and_names_do_not(self):
        tube = studio.add_tube()
        armature = studio.add_armature([("Spine", 0, 4, None), ("IK_control", 0, 2, "Spine"),
                                        ('尾 "end" <1>', 2, 4, "IK_control")])
        armature.data.bones["Spine"].use_deform = False
        select(armature, tube)
        sinew.bind_to_armature()
        self.assertEqual(tube.vertex_groups.keys(), ["IK_control", '尾 "end" <1>'])
        self.assertGreater(min(row.max() for row in weights(tube).values()), 0.99)
        self.assert_fully_weighted(tube, armature)

    def test_tails_that_an_importer_made_up_are_guessed_anew(self):
        def worst_own_weight(tails):
            armature.data.sinew_tails = tails
            sinew.bind_to_armature()
            middles = [numpy.abs(heights - (2 * number + 1) / 5).argmin() for number in range(10)]
            return min(weights(tube)[str(number)][middle] for number, middle in enumerate(middles))

        # Each tail points back down the chain.
        tube, armature = bound_tube([(str(number), 0.4 * number, 0.4 * number - 0.39,
                                      str(number - 1) if number else None) for number in range(10)])
        heights = shown(tube)[:, 2]
        settings().weights = "rigid"
        self.assertEqual(list(map(worst_own_weight, ["auto", "keep", "guess"])), [1, 0, 1])

    def test_the_armatures_transform_and_pose_change_nothing(self):
        expected = weights(bound_tube()[0])["High"]
        world = Matrix.Translation((1, 2, 3)) @ Matrix.Rotation(1, 4, "X") @ Matrix.Scale(-0.01, 4)
        tube, armature = studio.add_tube(), studio.add_armature(CHAIN, world)
        armature.pose.bones["High"].rotation_quaternion = (0, 1, 0, 0)
        bones = [bone.matrix_local.copy() for bone in armature.data.bones]
        select(tube, armature)
        sinew.bind_to_armature()
        assert_allclose(weights(tube)["High"], expected, atol=0.02)
        self.assertEqual([bone.matrix_local for bone in armature.data.bones], bones)
        self.assertEqual(armature.pose.bones["High"].rotation_quaternion[:], (0, 1, 0, 0))

    def test_a_mesh_on_a_posed_bone_is_not_moved_twice(self):
        tube, armature = studio.add_tube(), studio.add_armature([("Only", 0, 4, None)])
        tube.parent, tube.parent_type, tube.parent_bone = armature, "BONE", "Only"
        armature.pose.bones["Only"].location.x = 1
        posed = shown(tube)
        select(tube, armature)
        sinew.bind_to_armature()
        assert_allclose(shown(tube), posed, atol=1e-5)
        self.assertEqual(armature.data.pose_position, "POSE")

    def test_old_weights_go_and_locked_ones_stay(self):
        tube, _ = bound_tube()
        expected = weights(tube)["Low"]
        for group in tube.vertex_groups:
            group.add(range(len(expected)), 0.5, "REPLACE")
        tube.vertex_groups["High"].lock_weight = True
        sinew.bind_to_armature()
        assert_allclose(weights(tube)["Low"], expected)
        assert_allclose(weights(tube)["High"], 0.5)
        self.assertEqual(len(tube.modifiers), 1)

    def test_loose_vertices_and_doubled_faces_get_weights(self):
        tube, armature = studio.add_tube(), studio.add_armature(CHAIN)
        messy = bmesh.new()
        messy.verts.new((0, 0.5, 3.5))
        messy.from_mesh(tube.data)
        messy.from_mesh(tube.data)
        messy.to_mesh(tube.data)
        select(tube, armature)
        sinew.bind_to_armature()
        self.assert_fully_weighted(tube, armature)
        self.assertGreater(weights(tube)["High"][shown(tube)[:, 2] > 3].min(), 0.95)


class Motion(Case):
    def test_a_loaded_clip_plays_as_the_command_poses_it(self):
        body, armature = rigged_sample()
        work, scene = artists_work(body), bpy.context.scene
        # As from an FBX file: in centimetres and with +Y up, under the object's transform.
        unapplied = Matrix.Rotation(math.pi / 2, 4, "X") @ Matrix.Scale(0.01, 4)
        armature.data.transform(unapplied.inverted())
        armature.matrix_world @= unapplied
        body.matrix_parent_inverse = armature.matrix_world.inverted()
        armature.pose.bones["LeftUpperArm"].rotation_mode = "ZXY"
        armature.pose.bones["LeftUpperLeg"].rotation_mode = "AXIS_ANGLE"
        armature.data.bones["RightLowerLeg"].use_inherit_rotation = False
        sinew.load_motion(filepath="walk.bvh")
        self.assertEqual(armature.animation_data.action.name, "walk")

        for words in (["rig", "human.ply", "--motion", "walk.bvh", "-o", "walk.glb"],
                      ["pose", "walk.glb", "--time", "0.5", "-o", "step.ply"]):
            subprocess.run([sys.modules["sinew.command"].find(""), *words], check=True)
        expected = studio.read_ply("step.ply")[0][:, [0, 2, 1]] * (1, -1, 1) + PLACE.translation
        scene.frame_set(1 + scene.render.fps // 2)
        assert_allclose(shown(body), expected, atol=0.02)
        self.assertEqual(artists_work(body), work)

        def travel():
            scene.frame_set(1)
            start = head(armature, "Hips")
            scene.frame_set(scene.frame_end)
            return (head(armature, "Hips") - start).length

        self.assertLess(scene.frame_end, 50)
        self.assertGreater(travel(), 1)
        sinew.load_motion(filepath="walk.bvh", in_place=True)
        self.assertLess(travel(), 0.05)
        self.assertTrue(bpy.data.actions["walk"].use_fake_user)

    def test_slbs_keeps_a_twisted_limb_whole(self):
        tube, armature = bound_tube(world=Matrix.Rotation(1, 4, "X") @ Matrix.Scale(0.01, 4))
        key_turn(armature.pose.bones["High"], 1, 170)
        before, scene = inventory(), bpy.context.scene
        rest, volume = shown(tube), studio.solid(tube)[0]
        scene.frame_set(5)
        twisted, wrung = shown(tube), studio.solid(tube)[0]
        sinew.bake()
        baked, = visible_meshes()
        self.assertEqual((tube.hide_render, baked.hide_render), (True, False))
        self.assertLess(wrung, 0.9 * volume)
        self.assertGreater(studio.solid(baked)[0], 0.97 * volume)
        assert_allclose(shown(baked)[-12:], twisted[-12:], atol=1e-3)
        scene.frame_set(1)
        assert_allclose(shown(baked), rest, atol=1e-4)
        self.assertIsNone(tube.data.shape_keys)

        sinew.remove(what="stand_ins")
        self.assertEqual((visible_meshes(), tube.hide_render), ([tube], False))
        self.assertEqual(inventory(), before)

    def test_vertices_without_weight_stay_in_a_bake(self):
        tube, armature = bound_tube()
        tube.vertex_groups["Low"].remove(range(12))
        key_turn(armature.pose.bones["Low"], 0, 45)
        bpy.context.scene.frame_set(5)
        expected = shown(tube)
        sinew.bake()
        assert_allclose(shown(*visible_meshes()), expected, atol=1e-3)

    def test_patches_give_a_closed_and_dressed_mesh_for_each_frame(self):
        body, armature = rigged_sample()
        key_turn(armature.pose.bones["LeftLowerLeg"], 0, 90)
        work, before, scene = artists_work(body), inventory(), bpy.context.scene
        volume, open_edges = studio.solid(body)
        scene.frame_set(5)
        bent = shown(body)
        settings().deform = "patch"
        sinew.bake()
        for frame, name in [(0, 1), (3, 3), (5, 5), (9, 5)]:
            scene.frame_set(frame)
            baked, = visible_meshes()
            self.assertEqual(baked.name, f"human frame {name}")
            self.assertEqual([thing for thing in scene.objects if thing.type == "MESH"
                              and not thing.hide_render], [baked])
        self.assertAlmostEqual(studio.solid(baked)[0] / volume, 1, delta=0.01)
        self.assertEqual(studio.solid(baked)[1], open_edges)
        assert_allclose(shown(baked).max(axis=0), bent.max(axis=0), atol=0.02)
        top = max(baked.data.polygons, key=lambda face: face.center.z)
        low = min(baked.data.polygons, key=lambda face: face.center.z)
        self.assertEqual([baked.data.materials[face.material_index].name for face in (top, low)],
                         ["Shirt", "Trousers"])
        self.assertAlmostEqual(baked.data.uv_layers["Map"].data[top.loop_start].uv.y,
                               (top.center.z - PLACE.translation.z) / 2, delta=0.01)
        sinew.remove(what="stand_ins")
        self.assertEqual((artists_work(body), inventory()), (work, before))


class Errors(Case):
    def test_steps_out_of_order(self):
        for operator in (sinew.rig, sinew.show_curve, sinew.place_marker, sinew.fit_skeleton):
            self.assert_refused("Select the character's meshes", operator)
        select(studio.add_tube())
        for operator in (sinew.edit_joints, sinew.show_regions, sinew.bind, sinew.load_motion,
                         sinew.bake):
            self.assert_refused("Fit a skeleton first", operator)
        self.assert_refused("Select the meshes and one armature", sinew.bind_to_armature)
        self.assert_refused("Show the curve skeleton first", sinew.snap)
        self.assert_refused("Nothing has been made", sinew.remove)
        sinew.fit_skeleton()
        self.assert_refused("No mesh is bound to 'Tube rig'", sinew.bake)

    def test_objects_that_cannot_be_bound(self):
        tube, armature = studio.add_tube(), studio.add_armature([])
        select(tube, armature)
        self.assert_refused("'Own' has no bones", sinew.bind_to_armature)
        armature = studio.add_armature(CHAIN)
        for bone in armature.data.bones:
            bone.use_deform = False
        select(tube, armature)
        self.assert_refused("No bone of 'Own.001' has Deform", sinew.bind_to_armature)
        select(tube, studio.add_object("Twin", tube.data))
        self.assert_refused("'Tube' and 'Twin' share one mesh", sinew.rig)

    def test_the_commands_errors_come_through(self):
        tube, _ = bound_tube()
        Path("broken.bvh").write_text("HIERARCHY\nROOT hips\n{\nOFFSET 0 zero 0\n")
        self.assert_refused(r".*broken\.bvh.*4", sinew.load_motion, filepath="broken.bvh")
        self.assert_refused(r".*absent\.bvh", sinew.load_motion, filepath="absent.bvh")
        bpy.context.scene.cursor.location = (500, 0, 0)
        sinew.place_marker(joint="head")
        self.assert_refused("The marker for 'head' lies far outside", sinew.rig)

    def test_the_command_is_found_or_missed_clearly(self):
        preferences = bpy.context.preferences.addons["sinew"].preferences
        self.addCleanup(setattr, preferences, "command", "")
        bound_tube()
        for path, cause in [("absent", "No such file"), ("/bin/true", "is another program")]:
            preferences.command = path
            self.assert_refused(f"Cannot run sinew .*{cause}.*preferences", sinew.bind)
        preferences.command = ""
        bundled = sys.modules["sinew.command"].BUNDLED
        self.addCleanup(bundled.rename(Path.cwd() / "sinew").rename, bundled)
        self.addCleanup(os.environ.update, PATH=os.environ["PATH"])
        os.environ["PATH"] = "absent"
        self.assert_refused("Cannot run sinew", sinew.bind)
        os.environ["PATH"] = str(Path.cwd())
        self.assertEqual(sinew.bind(), {"FINISHED"})


class State(Case):
    def test_each_step_is_one_undo(self):
        def state():
            body = bpy.data.objects["human"]
            return (inventory(), artists_work(body), body.vertex_groups.keys(),
                    body.modifiers.keys(), body.visible_get(), len(settings().characters))

        studio.add_sample()
        bpy.context.scene.frame_end = 2
        bpy.ops.ed.undo_push()
        states = []
        for operator, options in [(sinew.show_curve, {}), (sinew.rig, {}), (sinew.show_regions, {}),
                                  (sinew.load_motion, {"filepath": "walk.bvh", "set_range": False}),
                                  (sinew.bake, {}), (sinew.remove, {"what": "stand_ins"}),
                                  (sinew.place_marker, {})]:
            states.append(state())
            operator("EXEC_DEFAULT", True, **options)
            self.assertNotEqual(state(), states[-1])
        for earlier in reversed(states):
            bpy.ops.ed.undo()
            self.assertEqual(state(), earlier)
        bpy.ops.ed.redo()
        self.assertEqual(state(), states[1])

    def test_a_saved_file_carries_on(self):
        body = studio.add_sample()
        settings().softness = 0.25
        bpy.context.scene.cursor.location = place = PLACE @ Vector((0, 0, 1.6))
        sinew.place_marker(joint="head")
        sinew.fit_skeleton()
        sinew.show_regions()
        body.name, bpy.context.object.name = "Renamed", "Bones"
        select()
        bpy.ops.wm.save_as_mainfile(filepath=str(Path("saved.blend").resolve()))
        bpy.ops.wm.read_homefile(use_empty=True)
        bpy.ops.wm.open_mainfile(filepath=str(Path("saved.blend").resolve()))
        self.assertEqual(settings().softness, 0.25)
        sinew.rig()
        body, = visible_meshes()
        self.assertEqual((body.name, body.parent.name), ("Renamed", "Bones"))
        assert_allclose(head(body.parent, "Head"), place, atol=1e-4)
        sinew.load_motion(filepath="//walk.bvh")

    def test_a_bake_plays_without_the_addon(self):
        _, armature = bound_tube()
        key_turn(armature.pose.bones["High"], 0, 90)
        sinew.bake()
        bpy.ops.preferences.addon_disable(module="sinew")
        self.addCleanup(bpy.ops.preferences.addon_enable, module="sinew")
        self.assertFalse(hasattr(bpy.context.scene, "sinew"))
        bpy.context.scene.frame_set(5)
        self.assertLess(shown(*visible_meshes())[:, 2].max(), 2.5)

    def test_the_version_is_the_commands(self):
        version = ".".join(map(str, sys.modules["sinew"].bl_info["version"]))
        self.assertEqual(Path(sys.argv[-1]).name, f"sinew-blender-{version}.zip")


studio.install()
if unittest.main(argv=sys.argv[:1], exit=False).result.wasSuccessful():
    print("All cases passed")
else:
    sys.exit(1)
