# SPDX-License-Identifier: GPL-3.0-or-later
"""Fit the usual designs again and store them: ./run python tools/store_designs.py

New values change the samples that a seed gives, so run this only to add or mend a design.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio.fading.design import cascade, fitted, spectra, stored

WANTED = [("jakes", order) for order in (2, 3, 4, 6, 8, 10, 16)]
WANTED += [(name, fitted.DEFAULT_ORDER) for name in spectra.SPECTRUM_NAMES]
MIRRORS = {"jakes_lower": "jakes_upper"}
SOURCE = "fitted.fit_roots, by tools/store_designs.py; analog roots in Dopplers, as [real, imag]"
CASCADE_SOURCE = "cascade.stationary of each stored design, by tools/store_designs.py"


def write(path: Path, source: str, designs: dict[str, Any]) -> None:
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(each)}" for key, each in designs.items())
    path.write_text(f'{{\n "source": "{source}",\n "designs": {{\n{lines}\n }}\n}}\n')


def cascade_of(key: str) -> dict[str, Any]:
    name, order = key.split()
    found = cascade.stationary(fitted.FittedArma(int(order), name)._sections())
    entry: dict[str, Any] = {"memory": found.memory, "is_complex": np.iscomplexobj(found.sections)}
    for field in stored.ARRAYS:
        entry[field] = np.ascontiguousarray(getattr(found, field)).view(float).tolist()
    return entry


def main() -> None:
    designs = json.loads(stored.ROOTS.read_text())["designs"]
    for name, order in WANTED:
        if name in MIRRORS:  # conjugate roots give the mirrored spectrum
            designs[f"{name} {order}"] = {
                kind: [[real, -imag] for real, imag in roots]
                for kind, roots in designs[f"{MIRRORS[name]} {order}"].items()
            }
        elif f"{name} {order}" not in designs:  # delete an entry to have it fitted again
            roots = fitted.fit_roots(spectra.Spectrum.of(name), order)
            designs[f"{name} {order}"] = {
                kind: [
                    [float(f"{part:.12g}") for part in (root.real, root.imag)] for root in values
                ]
                for kind, values in zip(("zeros", "poles"), roots, strict=True)
            }
    write(stored.ROOTS, SOURCE, designs)
    write(stored.CASCADES, CASCADE_SOURCE, {key: cascade_of(key) for key in designs})


if __name__ == "__main__":
    main()
