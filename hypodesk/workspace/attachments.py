"""Whatever else a project keeps: overlays, results of inversions, designs, waveform paths."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Attachment:
    """Named JSON values, and named arrays of numbers, flags or text. Treat it as immutable."""

    values: Mapping[str, Any] = field(default_factory=dict)
    arrays: Mapping[str, np.ndarray] = field(default_factory=dict)
