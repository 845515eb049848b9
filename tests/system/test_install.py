# SPDX-License-Identifier: GPL-3.0-or-later
"""An installed copy, away from the build tree; and the doctor, on faults made for it."""

import importlib.util
import json
import marshal
import os
import shutil
import sys
from pathlib import Path

import pytest
from gnuradio import fading

from tests.release import v1_1
from tests.support import BUILD, ROOT, power, run


def clean_environment(**more):
    kept = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "GRC_BLOCKS_PATH")}
    kept.pop("PYTHONDONTWRITEBYTECODE", None)
    return kept | {"PATH": os.defpath} | {name: str(value) for name, value in more.items()}


def install(prefix, **environment):
    manifest = BUILD / "install_manifest.txt"  # that of a real install must survive this one
    saved = manifest.replace(manifest.with_suffix(".saved")) if manifest.exists() else None
    run("cmake", "--install", BUILD, "--prefix", prefix, env=os.environ | environment)
    manifest.unlink()
    if saved:
        saved.replace(manifest)


@pytest.fixture
def prefix(tmp_path):
    install(tmp_path / "first")
    return tmp_path / "first"


def package_in(prefix):
    return next(prefix.rglob("doctor.py")).parent


def faults(prefix, *interpreter, **environment):
    command = [*interpreter, prefix / "bin" / "gr_fading", "doctor", "--json"]
    findings = json.loads(run(*command, env=clean_environment(**environment), status=1).stdout)
    return {each["check"]: f"{each['found']} {each['cure']}" for each in findings if each["cure"]}


def test_it_works_where_it_is_installed_and_uninstalls(prefix, tmp_path):
    environment = clean_environment(PYTHONPATH=package_in(prefix).parents[1])
    loaded = run("ldd", *package_in(prefix).glob("_blocks.*.so"), env=environment).stdout
    assert str(prefix) in loaded
    assert str(BUILD) not in loaded
    script = prefix / "share/gnuradio/examples/fading/drive_test.py"
    assert "deep fades" in run(sys.executable, script, env=environment, cwd=tmp_path).stdout
    assert len(list(prefix.glob("share/gnuradio/grc/blocks/*"))) == len(
        list(ROOT.glob("grc/*.yml"))
    )
    run("cmake", "-P", prefix / "share/gr-fading/Uninstall.cmake")
    assert [each for each in prefix.rglob("*") if not each.is_dir() or "fading" in each.name] == []


def test_a_staged_install_has_bytecode_for_its_final_place_and_uninstalls(tmp_path):
    stage, final = tmp_path / "the stage", tmp_path / "final"
    install(final, DESTDIR=str(stage))
    for source in package_in(stage).rglob("*.py"):
        compiled = Path(importlib.util.cache_from_source(source)).read_bytes()
        assert marshal.loads(compiled[16:]).co_filename == f"/{source.relative_to(stage)}"
    assert not final.exists()
    run("cmake", "-P", *stage.rglob("Uninstall.cmake"), env=clean_environment(DESTDIR=stage))
    assert [each for each in stage.rglob("*") if not each.is_dir() or "fading" in each.name] == []


def test_an_outside_cpp_project(prefix, tmp_path):
    source, build = prefix / "share/gnuradio/examples/fading/cpp", tmp_path / "build"
    environment = clean_environment()
    run("cmake", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}", env=environment)
    run("cmake", "--build", build, env=environment)
    printed = run(build / "mean_power", env=environment).stdout
    wanted = power(fading.FittedArma().generate(0.01, 10**6, seed=7))
    assert float(printed.split()[-1]) == pytest.approx(wanted, abs=1e-6)


def test_the_released_headers_are_installed_and_compile(prefix):
    headers = (v1_1.FOLDER / "headers.txt").read_text().split()
    assert [each for each in headers if not (prefix / "include" / each).is_file()] == []
    source = "".join(f"#include <{each}>\n" for each in headers if each.endswith(".h"))
    run("c++", "-std=c++17", "-fsyntax-only", f"-I{prefix}/include", "-xc++", "-", input=source)


def test_the_doctor_finds_missing_paths_and_stale_copies(prefix):
    found = faults(prefix)
    assert "PYTHONPATH" in found["copies"]
    assert f"GRC_BLOCKS_PATH={prefix}" in found["companion"]
    assert found.keys() == {"copies", "companion"}
    both = os.pathsep.join(map(str, (BUILD / "python", package_in(prefix).parents[1])))
    assert str(BUILD) in faults(prefix, PYTHONPATH=both)["copies"]


def test_the_doctor_finds_the_wrong_interpreter(prefix, tmp_path):
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    assert "--system-site-packages" in faults(prefix, tmp_path / "venv/bin/python")["interpreter"]


def test_another_abi_is_named_by_the_import_and_the_doctor(prefix):
    (extension,) = package_in(prefix).glob("_blocks.*.so")
    extension.write_bytes(extension.read_bytes().replace(b"_cxxabi10", b"_cxxabi09"))
    assert "_cxxabi09" in faults(prefix)["bindings"]
    environment = clean_environment(PYTHONPATH=package_in(prefix).parents[1])
    code = "from gnuradio.fading import flat_channel"
    error = run(sys.executable, "-c", code, env=environment, status=1).stderr
    assert "another pybind11 or compiler" in error


def test_configuring_refuses_another_abi(tmp_path):
    options = ["-DCMAKE_CXX_FLAGS=-fabi-version=11", f"-DPython_EXECUTABLE={sys.executable}"]
    error = run(shutil.which("cmake"), "-S", ROOT, "-B", tmp_path, *options, status=1).stderr
    assert "do not match GNU Radio's" in error
