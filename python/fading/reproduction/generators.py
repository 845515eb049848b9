# SPDX-License-Identifier: GPL-3.0-or-later
"""The generators compared, with the figures that the paper prints for them.

Source: A. Arsal and S. Özen, "A Fading Filter Design for Multipath Rayleigh Fading Simulation
and Comparisons to Other Simulators", Tables II and III. Margins are (mean, maximum) in dB,
and are text so that they keep the printed precision.
"""

from dataclasses import dataclass

import numpy as np
from gnuradio import blocks, channels, gr

from ..analysis.trials import Generator
from ..design.fitted import FittedArma
from ..design.paper import AllPole, Arma
from ..design.rivals import Idft, SumOfSinusoids, YuleWalker
from ..support.checks import Array

FM = 0.05
LAGS = 200


@dataclass(frozen=True)
class GnuRadioFader:
    """`channels.fading_model` with a constant input, as a generator."""

    sinusoids: int = 8

    def generate(self, fm: float, n: int, seed: int) -> Array:
        flowgraph, sink = gr.top_block(), blocks.vector_sink_c(reserve_items=n)
        flowgraph.connect(
            blocks.vector_source_c([1] * 1024, repeat=True),
            blocks.head(gr.sizeof_gr_complex, n),
            channels.fading_model(self.sinusoids, fm, False, 0.0, seed + 1),  # 0 may mean "any"
            sink,
        )
        flowgraph.run()
        return np.array(sink.data(), np.complex64)


@dataclass(frozen=True)
class Entry:
    name: str
    generator: Generator
    theory: str = ""
    measured: str = ""
    million_multiplications: int | None = None


def entries() -> list[Entry]:
    return [
        Entry("IDFT", Idft(), "0.00076 0.00081", "0.0035 0.0037", 44),
        Entry("ARMA(2,2)", Arma(2), "2.5066 2.5505", "2.5068 2.5514", 8),
        Entry("AR(2)", AllPole(2), "2.6707 2.7247", "2.6768 2.7313", 2),
        Entry("ARMA(3,3)", Arma(3), "1.9777 1.9962", "1.9775 1.9979", 12),
        # The paper marks its one AR(3) row as measured, but the values are those of theory.
        Entry("AR(3)", AllPole(3), "2.0924 2.1173", "", 6),
        Entry("AR(20)", YuleWalker(20), "2.7 2.9", "2.6 2.9", 42),
        Entry("AR(50)", YuleWalker(50), "0.29 0.43", "0.26 0.40", 105),
        Entry("AR(100)", YuleWalker(100), "0.13 0.28", "0.11 0.26", 210),
        Entry("8 sinusoids", SumOfSinusoids(8), "", "36.223 37.730", 178),
        Entry("16 sinusoids", SumOfSinusoids(16), "", "4.0264 6.4140", 356),
        Entry("64 sinusoids", SumOfSinusoids(64), "", "0.0211 0.0370", 1424),
        Entry("128 sinusoids", SumOfSinusoids(128), "", "0.0027 0.0049", 2848),
        Entry("FittedArma(3)", FittedArma(3)),
        Entry("FittedArma", FittedArma()),
        Entry("channels.fading_model", GnuRadioFader()),
    ]
