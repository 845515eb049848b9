# SPDX-License-Identifier: GPL-3.0-or-later
"""Fit the usual designs again and store them: ./run python tools/store_designs.py

New values change the samples that a seed gives, so run this only to add or mend a design.
"""

import json

from gnuradio.fading.design import fitted, spectra

WANTED = [("jakes", order) for order in (2, 3, 4, 6, 8, 10, 16)]
WANTED += [(name, fitted.DEFAULT_ORDER) for name in spectra.SPECTRUM_NAMES]
MIRRORS = {"jakes_lower": "jakes_upper"}
SOURCE = "fitted.fit_roots, by tools/store_designs.py; analog roots in Dopplers, as [real, imag]"


def main() -> None:
    designs = json.loads(fitted.STORED_DESIGNS.read_text())["designs"]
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
    lines = ",\n".join(f"  {json.dumps(key)}: {json.dumps(each)}" for key, each in designs.items())
    fitted.STORED_DESIGNS.write_text(
        f'{{\n "source": "{SOURCE}",\n "designs": {{\n{lines}\n }}\n}}\n'
    )


if __name__ == "__main__":
    main()
