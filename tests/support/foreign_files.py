"""COLLADA and FBX as other programs write them, with the features that need more than assimp."""

import base64

from mesh_files import png

CLIPS = """<library_animation_clips>
  <animation_clip name="late" start="1" end="2"><instance_animation url="#lift"/></animation_clip>
  <animation_clip name="both"><instance_animation url="#lift"/><instance_animation url="#push"/>
  </animation_clip></library_animation_clips>"""


def source(name, values, *parameters):
    names = "".join(f'<param name="{parameter}" type="float"/>' for parameter in parameters)
    return f"""<source id="{name}">
      <float_array id="{name}-a" count="{len(values)}">{" ".join(map(str, values))}</float_array>
      <technique_common><accessor source="#{name}-a" count="{len(values) // len(parameters)}"
        stride="{len(parameters)}">{names}</accessor></technique_common></source>"""


def animation(name, target, values):
    return f"""<animation id="{name}">{source(name + "-t", [0, 1, 2], "TIME")}
      {source(name + "-v", values, "X")}<sampler id="{name}-s">
      <input semantic="INPUT" source="#{name}-t"/><input semantic="OUTPUT" source="#{name}-v"/>
      </sampler><channel source="#{name}-s" target="{target}"/></animation>"""


def collada(clips=""):
    """Version 1.5, in centimetres with +Z up: a concave sail 2 m tall with a morph and an
    embedded texture, and two joints that have an <animation> each."""
    return f"""<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2008/03/COLLADASchema" version="1.5.0">
  <asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
  <library_images><image id="i" name="cloth"><init_from><hex format="PNG">{png().hex()}</hex>
    </init_from></image></library_images>
  <library_effects><effect id="e"><profile_COMMON>
    <newparam sid="s"><sampler2D><instance_image url="#i"/></sampler2D></newparam>
    <technique sid="t"><lambert><diffuse><texture texture="s" texcoord="UV"/></diffuse></lambert>
    </technique></profile_COMMON></effect></library_effects>
  <library_materials><material id="m" name="canvas"><instance_effect url="#e"/></material>
  </library_materials>
  <library_geometries><geometry id="g"><mesh>
    {source("p", [0, 0, 0, 50, 0, 100, 100, 0, 0, 50, 0, 200], "X", "Y", "Z")}
    <vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
    <polylist count="1" material="m"><input semantic="VERTEX" source="#v" offset="0"/>
      <vcount>4</vcount><p>0 1 2 3</p></polylist></mesh></geometry>
    <geometry id="h" name="wind"><mesh>{source("q", [0] * 10 + [9, 0], "X", "Y", "Z")}
      <vertices id="w"><input semantic="POSITION" source="#q"/></vertices></mesh></geometry>
  </library_geometries>
  <library_controllers><controller id="c"><morph source="#g" method="RELATIVE">
    <source id="ct"><IDREF_array id="cta" count="1">h</IDREF_array></source>
    {source("cw", [.5], "MORPH_WEIGHT")}<targets><input semantic="MORPH_TARGET" source="#ct"/>
    <input semantic="MORPH_WEIGHT" source="#cw"/></targets></morph></controller>
  </library_controllers>
  <library_animations>{animation("lift", "a/t.Z", [0, 100, 300])}
    {animation("push", "b/t.X", [0, 100, 200])}</library_animations>{clips}
  <library_visual_scenes><visual_scene id="s0">
    <node name="sail"><instance_controller url="#c"><bind_material><technique_common>
      <instance_material symbol="m" target="#m"/></technique_common></bind_material>
    </instance_controller></node>
    <node id="a" name="mast" type="JOINT"><translate sid="t">0 0 0</translate>
      <node id="b" name="top" type="JOINT"><translate sid="t">0 0 50</translate>
        <extra><technique profile="sinew"><version>1</version><name>top: 1</name><role>head</role>
          <tail>0 10 0</tail></technique></extra></node></node>
  </visual_scene></library_visual_scenes>
  <scene><instance_visual_scene url="#s0"/></scene>
</COLLADA>"""


def fbx_model(number, name, kind, **vectors):
    rows = "".join(f'P: "{key.replace("_", " ")}", "Vector3D", "", "", {x},{y},{z}\n'
                   for key, (x, y, z) in vectors.items())
    return f'Model: {number}, "Model::{name}", "{kind}" {{\nProperties70:  {{\n{rows}}}\n}}\n'


def fbx_array(name, values):
    return f'{name}: *{len(values)} {{\na: {",".join(map(str, values))}\n}}\n'


def fbx_turn(number, model):
    """Objects and connections that turn a model by 90 degrees about its Z in the first second."""
    return (f'AnimationCurveNode: {number}, "AnimCurveNode::R", "" {{\n}}\n'
            f'AnimationCurve: {number + 1}, "AnimCurve::", "" {{\n'
            f'{fbx_array("KeyTime", [0, 46186158000])}{fbx_array("KeyValueFloat", [0, 90])}}}\n',
            f'C: "OO",{number},21\nC: "OP",{number},{model}, "Lcl Rotation"\n'
            f'C: "OP",{number + 1},{number}, "d|Z"\n')


def fbx(with_mesh=True, texture=None):
    """Text FBX in inches with +Z up. An arm with a pre- and a post-rotation and a door with a pivot
    each turn, and carry a tip. The mesh has a geometric offset, a shape and a texture, which is
    embedded unless it is named."""
    turns = [fbx_turn(30, 1), fbx_turn(40, 3)]
    objects = (
        fbx_model(1, "arm", "LimbNode", Lcl_Translation=(0, 0, 100), PreRotation=(0, 0, 90),
                  PostRotation=(0, 0, 45))
        + fbx_model(2, "hand", "LimbNode", Lcl_Translation=(100, 0, 0))
        + fbx_model(3, "door", "LimbNode", RotationPivot=(100, 0, 0))
        + fbx_model(4, "knob", "LimbNode", Lcl_Translation=(200, 0, 0))
        + 'AnimationStack: 20, "AnimStack::swing", "" {\n}\n'
        + 'AnimationLayer: 21, "AnimLayer::base", "" {\n}\n' + turns[0][0] + turns[1][0])
    links = 'C: "OO",1,0\nC: "OO",2,1\nC: "OO",3,0\nC: "OO",4,3\nC: "OO",21,20\n'
    links += turns[0][1] + turns[1][1]
    if with_mesh:
        content = "" if texture else f'Content: , "{base64.b64encode(png()).decode()}"\n'
        names = f'RelativeFilename: "{texture or "inside.png"}"\n'
        objects += fbx_model(5, "flag", "Mesh", GeometricTranslation=(0, 0, 100)) + f"""
Geometry: 6, "Geometry::flag", "Mesh" {{
{fbx_array("Vertices", [0, 0, 0, 100, 0, 0, 100, 0, 100, 0, 0, 100])}
{fbx_array("PolygonVertexIndex", [0, 1, 2, -4])}
LayerElementMaterial: 0 {{\nMappingInformationType: "AllSame"
ReferenceInformationType: "IndexToDirect"\n{fbx_array("Materials", [0])}}}
Layer: 0 {{\nLayerElement:  {{\nType: "LayerElementMaterial"\nTypedIndex: 0\n}}\n}}\n}}
Material: 7, "Material::cloth", "" {{\nShadingModel: "lambert"\n}}
Texture: 8, "Texture::t", "" {{\n{names}}}
Video: 9, "Video::t", "Clip" {{\n{names}{content}}}
Deformer: 10, "Deformer::d", "BlendShape" {{\n}}
Deformer: 11, "SubDeformer::wave", "BlendShapeChannel" {{\n}}
Geometry: 12, "Geometry::wave", "Shape" {{
{fbx_array("Indexes", [2])}{fbx_array("Vertices", [0, 100, 0])}{fbx_array("Normals", [0, 0, 0])}}}
"""
        links += 'C: "OP",8,7, "DiffuseColor"\n' + "".join(
            f'C: "OO",{a},{b}\n' for a, b in ((5, 0), (6, 5), (7, 5), (9, 8), (10, 6), (11, 10),
                                              (12, 11)))
    settings = "".join(f'P: "{key}", "{"double" if value % 1 else "int"}", "", "",{value}\n'
                       for key, value in dict(UpAxis=2, FrontAxis=1, FrontAxisSign=-1,
                                              UnitScaleFactor=2.54, TimeMode=6).items())
    return (f"; FBX 7.4.0 project file\nFBXHeaderExtension:  {{\nFBXVersion: 7400\n}}\n"
            f"GlobalSettings:  {{\nProperties70:  {{\n{settings}}}\n}}\n"
            f"Objects:  {{\n{objects}}}\nConnections:  {{\n{links}}}\n")
