"""BVH files as they occur, and an independent player of the plain ones."""

import numpy as np

ARM = """HIERARCHY
ROOT Base
{
\tOFFSET 1 2 3
\tCHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
\tJOINT rig:Upper Arm
\t{
\t\tOFFSET 0 10 0
\t\tCHANNELS 3 Xrotation Yrotation Zrotation
\t\tJOINT EndPiece
\t\t{
\t\t\tOFFSET 0 0 0
\t\t\tCHANNELS 3 Yrotation Xrotation Zrotation
\t\t\tJOINT Hand End
\t\t\t{
\t\t\t\tOFFSET 7.5 0 0
\t\t\t\tCHANNELS 6 Yrotation Zposition Zrotation Xposition Xrotation Yposition
\t\t\t\tJOINT Finger
\t\t\t\t{
\t\t\t\t\tOFFSET 2 1 -1
\t\t\t\t\tCHANNELS 0
\t\t\t\t\tEnd Site
\t\t\t\t\t{
\t\t\t\t\t\tOFFSET 0 3 0
\t\t\t\t\t}
\t\t\t\t}
\t\t\t}
\t\t}
\t}
}
MOTION
Frames: 3
Frame Time: 0.04
0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 7.5 0 0
5 6.5 -7 30 -40 50 10 20 35 -60 15 100 25 1 -80 8 45 -2
-5 0.25 9 170 90 -20 400 -89 3 12 -130 44 -90 2 90 6 10 3
"""


def spellings():
    """ARM as other programs write it: all hold the same motion."""
    head, frames = ARM.split("0.04\n")
    head += "0.04\n"
    wrapped = "".join(" ".join(line.split()[:7]) + "\n" + " ".join(line.split()[7:]) + "\n"
                      for line in frames.splitlines())
    keywords = ARM
    for word in ("HIERARCHY", "ROOT", "JOINT", "OFFSET", "CHANNELS", "MOTION", "End Site",
                 "Frames", "Frame Time"):
        keywords = keywords.replace(word, word.swapcase())
    braces = "\n".join(line.strip() for line in ARM.splitlines()).replace("\n{", " {")
    texts = {
        "plain": ARM,
        "crlf": ARM.replace("\n", "\r\n"),
        "cr": ARM.replace("\n", "\r"),
        "marked": "\ufeff" + ARM,
        "keywords": keywords.replace("rotation", "ROTATION"),
        "braces": braces.replace("End Site {\nOFFSET 0 3 0\n}", "End Site { OFFSET 0 3 0 }"),
        "tabs": head + frames.replace(" ", "\t").replace("\n", " \n\n"),
        "colons": ARM.replace("Frames: 3", "Frames :3").replace("Time: 0.04", "Time:.04"),
        "exponents": ARM.replace("6.5", "+6.5E+00").replace("0.25", "2.5e-001"),
        "wrapped": head + wrapped,
        "unended": ARM.rstrip(),
    }
    files = {f"{name}.bvh": text.encode() for name, text in texts.items()}
    return files | {"wide.bvh": ARM.encode("utf-16")}


def turn(axis, degrees):
    matrix, (a, b) = np.eye(3), ((axis + 1) % 3, (axis + 2) % 3)
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    matrix[[a, a, b, b], [a, b, a, b]] = cosine, -sine, sine, cosine
    return matrix


def play(text):
    """{name: (places, rotations)} in model space, with one of each a frame."""
    hierarchy, motion = text.split("MOTION")
    joints, stack = [], []
    for word, *rest in (line.split() for line in hierarchy.splitlines()):
        if word in ("ROOT", "JOINT", "End"):
            joints.append({"name": " ".join(rest), "above": stack[-1:], "channels": []})
            stack.append(joints[-1])
        elif word in ("OFFSET", "CHANNELS"):
            joints[-1][word.lower()] = rest if word == "OFFSET" else rest[1:]
        elif word == "}":
            stack.pop()
    played = {joint["name"]: ([], []) for joint in joints}
    for line in motion.splitlines()[3:]:
        values = map(float, line.split())
        for joint in joints:
            place, rotation = np.array(joint["offset"], float), np.eye(3)
            for channel, value in zip(joint["channels"], values):
                if channel.endswith("position"):
                    place["XYZ".index(channel[0])] = value
                else:
                    rotation = rotation @ turn("XYZ".index(channel[0]), value)
            for above in joint["above"]:
                place = above["place"] + above["rotation"] @ place
                rotation = above["rotation"] @ rotation
            joint.update(place=place, rotation=rotation)
            played[joint["name"]][0].append(place)
            played[joint["name"]][1].append(rotation)
    return {name: tuple(map(np.array, lists)) for name, lists in played.items() if name != "Site"}
