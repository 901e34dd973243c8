"""Names for the array types. All that works on arrays imports this."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Times: TypeAlias = NDArray[np.float64]
Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]

# Once glibc has seen a large block freed, it keeps freed memory, instead of fetching fresh pages for every array.
np.empty(31 * 2**20, np.uint8)
