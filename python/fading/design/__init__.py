# SPDX-License-Identifier: GPL-3.0-or-later
"""Models of a fading path, and their theory. Nothing here knows a sample rate.

SciPy takes longer to import than most channels take to run, and a stored design needs none of it.
So functions import it where they use it; only `fit` and `long_fit` do so at the top.
"""

from ..support import lazy

__getattr__ = lazy.submodules(__name__)
