"""Compiled code on disk: a new process compiles one small function, whatever it finds there."""

import os
import shutil
import subprocess
import sys

import pytest

from socialfield.solvers import code_cache

PROGRAM = """
import numpy as np
from socialfield.solvers.compiled.elementary import take_asinh
take_asinh(x := np.array([np.sinh(2)]))
print(round(x[0], 9), "loaded" if take_asinh._cache_hits else "compiled")
"""


def use(root):
    settings = os.environ | {"NUMBA_CACHE_DIR": str(root)}
    ran = subprocess.run(
        [sys.executable, "-c", PROGRAM], env=settings, capture_output=True, text=True
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    return ran.stdout.split()


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(code_cache, "_entries", set())
    return tmp_path


def test_damaged_code_is_compiled_again_and_replaced(root):
    assert use(root) == ["2.0", "compiled"]
    (file,) = code_cache.folder().iterdir()
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 1
    file.write_bytes(content)
    assert use(root) == ["2.0", "compiled"]
    assert use(root) == ["2.0", "loaded"]


def test_a_cache_that_cannot_be_written_is_done_without(root):
    (root / "socialfield").write_text("A file in the way stops even root.")
    assert use(root) == ["2.0", "compiled"]
    assert not code_cache.write("entry", b"code")
    assert not code_cache.is_complete()


@pytest.mark.parametrize("damage", [lambda whole: b"", lambda whole: whole[:-1], bytes.upper])
def test_a_damaged_entry_makes_the_cache_incomplete(root, damage):
    code_cache.write("entry", b"code")
    assert not code_cache.is_complete()
    code_cache.write_index()
    assert code_cache.is_complete()
    file = code_cache.folder() / "entry"
    file.write_bytes(damage(file.read_bytes()))
    assert code_cache.read("entry") is None
    assert not code_cache.is_complete()


def test_code_for_another_processor_is_not_taken_even_if_it_is_copied_here(root, monkeypatch):
    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("NUMBA_CPU_NAME", "generic")
        elsewhere.setattr(code_cache, "key", code_cache.key.__wrapped__)
        code_cache.write("entry", b"code")
        foreign = code_cache.folder()
    shutil.copytree(foreign, code_cache.folder())
    assert code_cache.read("entry") is None


def test_folders_that_nobody_has_used_for_long_are_pruned(root):
    old, recent, other = (root / "socialfield" / name for name in ("a" * 16, "b" * 16, "notes"))
    for folder in (old, recent, other):
        folder.mkdir(parents=True)
        (folder / "file").touch()
    for folder in (old, other):
        os.utime(folder, (0, 0))
    code_cache.write("entry", b"code")
    assert {*old.parent.iterdir()} == {recent, other, code_cache.folder()}
