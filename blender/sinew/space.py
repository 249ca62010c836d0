"""Blender's world has +Z up. sinew's space is that world turned to +Y up, in the same units."""

from typing import Any

import numpy
import numpy.typing
from mathutils import Matrix

Array = numpy.typing.NDArray[Any]

TO_SINEW = Matrix(((1, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)))
FROM_SINEW = TO_SINEW.transposed()


def transformed(points: Array, matrix: Matrix) -> Array:
    rows = numpy.array(matrix)
    moved: Array = points @ rows[:3, :3].T + rows[:3, 3]
    return moved.astype(numpy.float32)
