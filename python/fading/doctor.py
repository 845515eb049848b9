# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds what is wrong with an installation, and prints the cure.

It needs the standard library alone, and runs as a script where the package cannot load.
"""

import argparse
import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

PACKAGE = Path(__file__).absolute().parent
_A_BLOCK = "fading_flat_channel.block.yml"
_REBUILD = "build gr-fading again in an empty build directory, and install it"
_GNU_RADIO_FACTS = """
import json, sys
from gnuradio import gr
paths = [gr.prefs().get_string("grc", f"{kind}_blocks_path", "") for kind in ("local", "global")]
print(json.dumps({"version": gr.version(), "extension": gr.gr_python.__file__,
                  "grc_paths": paths, "sys_path": sys.path}))
"""


@dataclass(frozen=True)
class Finding:
    check: str
    found: str
    cure: str = ""  # empty if all is well


def _run(interpreter: str, code: str) -> tuple[bool, str]:
    """In a process of its own, because a broken extension can crash the one that loads it."""
    try:
        done = subprocess.run(
            [interpreter, "-c", code], capture_output=True, text=True, timeout=120
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return False, str(error)
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return not done.returncode, lines[-1] if lines else f"exit status {done.returncode}"


def _abi_tag(extension: Path) -> str:
    found = re.search(rb"__pybind11_internals_v\w+", extension.read_bytes())
    return found[0].decode() if found else "none"


def grc_blocks_dir() -> Path | None:
    """Where this copy's GRC definitions are: under its prefix, or linked in a build tree."""
    for parent in PACKAGE.parents:
        for candidate in (parent / "grc-blocks", parent / "share/gnuradio/grc/blocks"):
            if (candidate / _A_BLOCK).exists():
                return candidate.resolve()
    return None


def _wrong_interpreter(error: str) -> Finding:
    found = f"{sys.executable} cannot import gnuradio.gr: {error}"
    if "numpy" in error.lower():
        return Finding("interpreter", found, "remove the NumPy that pip put over the system's")
    for folder in [*os.get_exec_path(), "/usr/bin"]:
        other = str(Path(folder, "python3"))
        if Path(other).exists() and _run(other, "import gnuradio.gr")[0]:
            cure = f"use {other}, or a venv that it made with --system-site-packages"
            return Finding("interpreter", found, cure)
    return Finding("interpreter", found, "install GNU Radio 3.10 (on Debian: apt install gnuradio)")


def _check_abi(gr_extension: Path) -> Finding:
    built = sorted(PACKAGE.glob("_blocks.*.so"))
    ours = PACKAGE / gr_extension.name.replace("gr_python", "_blocks")
    if not ours.exists():
        found = f"built for another Python ({built[0].name})" if built else "not compiled"
        return Finding("bindings", f"{PACKAGE} is {found}", _REBUILD)
    if (our_tag := _abi_tag(ours)) != (gr_tag := _abi_tag(gr_extension)):
        return Finding(
            "bindings",
            f"pybind11 or the compiler differs from GNU Radio's: {our_tag} against {gr_tag}",
            "with the distribution's pybind11 and the compiler that "
            f"`gnuradio-config-info --cxx` names, {_REBUILD}",
        )
    return Finding("bindings", f"the same ABI as GNU Radio, {our_tag}")


def _holders(folders: list[str], name: str) -> list[Path]:
    found = (Path(each).expanduser().resolve() for each in folders if each)
    return [each for each in dict.fromkeys(found) if (each / name).exists()]


def _add_to(variable: str, folder: Path) -> str:
    return f'export {variable}={shlex.quote(str(folder))}"${{{variable}:+:${variable}}}"'


def _check_copies(search_path: list[str]) -> Finding:
    copies = _holders(search_path, "gnuradio/fading/__init__.py")
    site = PACKAGE.parent.parent.resolve()
    if others := [each / "gnuradio/fading" for each in copies if each != site]:
        return Finding(
            "copies",
            f"Python also finds {', '.join(map(str, others))}, besides {PACKAGE}",
            "uninstall the stale one by the route that installed it, or take it off PYTHONPATH",
        )
    if not copies:
        return Finding("copies", f"Python does not search {site}", _add_to("PYTHONPATH", site))
    return Finding("copies", f"one, {PACKAGE}")


def _check_import() -> Finding:
    works, text = _run(
        sys.executable,
        f"import sys; sys.path.insert(0, {str(PACKAGE.parent.parent)!r})\n"
        "from gnuradio.fading import *\n"  # some names are imported only when they are used
        "from gnuradio import fading; fading.flat_channel(1e6, 70)\n"
        "print('gr-fading', fading.__version__, 'works, with', fading.instruction_set())",
    )
    missing = re.search(r"No module named '(numpy|scipy)", text)
    cure = f"apt install python3-{missing[1]}" if missing else _REBUILD
    return Finding("import", text, "" if works else cure)


def _check_skyfield() -> Finding:
    """It is optional, so its absence is no fault."""
    works, text = _run(sys.executable, "import skyfield.api; print(skyfield.__version__)")
    if works:
        return Finding("satellites", f"Skyfield {text} is there for passes")
    return Finding(
        "satellites", f"only passes need Skyfield: apt install python3-skyfield ({text})"
    )


def _check_grc(configured: list[str]) -> Finding:
    searched = ["~/.grc_gnuradio", os.environ.get("GRC_BLOCKS_PATH", ""), *configured]
    holders = _holders(os.pathsep.join(searched).split(os.pathsep), _A_BLOCK)
    ours = grc_blocks_dir()
    if ours and ours not in holders:
        cure = f"start it with `gr_fading grc`, or {_add_to('GRC_BLOCKS_PATH', ours)}"
        return Finding("companion", f"GRC does not search {ours}", cure)
    if len(holders) > 1:
        found = f"GRC finds the blocks in each of {', '.join(map(str, holders))}"
        return Finding("companion", found, "uninstall the stale copy")
    if not holders:
        return Finding("companion", "the GRC definitions are missing", "install gr-fading again")
    return Finding("companion", f"GRC finds the blocks in {holders[0]}")


def examine() -> Iterator[Finding]:
    works, text = _run(sys.executable, _GNU_RADIO_FACTS)
    if not works:
        yield _wrong_interpreter(text)
        return
    facts = json.loads(text)
    yield Finding("interpreter", f"{sys.executable} has GNU Radio {facts['version']}")
    yield (abi := _check_abi(Path(facts["extension"])))
    if not abi.cure:
        yield _check_import()
    yield _check_copies(facts["sys_path"])
    yield _check_grc(facts["grc_paths"])
    yield _check_skyfield()


def explain_import_error(error: ImportError) -> str:
    text = str(error)
    if "unknown base type" in text:
        cause = "it was built with another pybind11 or compiler than GNU Radio was"
    elif "undefined symbol" in text or "shared object file" in text:
        cause = "a library that it was built against has changed or gone"
    elif "_kernel" in text or "_blocks" in text:
        cause = f"its compiled part is missing, or is for another Python than {sys.executable}"
    else:
        cause = f"GNU Radio does not load in {sys.executable}"
    return f"gnuradio.fading cannot load: {cause} ({text}). `gr_fading doctor` gives the cure."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    findings = list(examine())
    if arguments.json:
        print(json.dumps([asdict(each) for each in findings], indent=1))
    else:
        for each in findings:
            print(f"{'FAULT' if each.cure else 'ok':5} {each.check:11} {each.found}")
            if each.cure:
                print(f"{'':5} {'cure':11} {each.cure}")
    return int(any(each.cure for each in findings))


if __name__ == "__main__":
    _parser = argparse.ArgumentParser(prog="gr_fading doctor", description=__doc__.splitlines()[0])
    add_arguments(_parser)
    sys.exit(run(_parser.parse_args()))
