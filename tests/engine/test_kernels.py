import subprocess
import sys

import pytest

OUTER = """
import constants
from constants import OFFSET
from inner import factor
from shopwright.engine.kernels import bare_kernel

@bare_kernel
def scaled(value):
    return factor() * value + OFFSET + constants.MORE

print(scaled(7), sum(scaled.stats.cache_hits.values()))
"""
INNER = "from shopwright.engine.kernels import inner_kernel\n@inner_kernel\ndef factor():\n    return {}\n"
REFUSING = """
import numba.core.caching as caching
def refuse(*_):
    raise OSError(28, "No space left on device")
caching.{} = refuse
"""


@pytest.fixture
def value_and_hits(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "inner.py").write_text(INNER.format(2))
    (tmp_path / "constants.py").write_text("OFFSET, MORE = 0, 0")

    def run(before=""):
        command = [sys.executable, "-B", "-c", f"{before}\nimport outer"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        return tuple(map(int, done.stdout.split()))

    return run


def test_a_kernel_is_cached_until_what_it_takes_from_other_files_changes(value_and_hits, tmp_path):
    assert [value_and_hits(), value_and_hits()] == [(14, 0), (14, 1)]
    (tmp_path / "inner.py").write_text(INNER.format(3))
    assert value_and_hits() == (21, 0)
    (tmp_path / "constants.py").write_text("OFFSET, MORE = 1, 0")
    assert value_and_hits() == (22, 0)
    (tmp_path / "constants.py").write_text("OFFSET, MORE = 1, 10")
    assert value_and_hits() == (32, 0)


def test_a_damaged_cache_is_made_anew(value_and_hits, tmp_path):
    value_and_hits()
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(b"")
    assert [value_and_hits(), value_and_hits()] == [(14, 0), (14, 1)]


@pytest.mark.parametrize("fails", ["_CacheLocator.ensure_cache_path", "IndexDataCacheFile._open_for_write"])
def test_with_nowhere_to_write_a_kernel_compiles_in_memory(value_and_hits, tmp_path, fails):
    assert value_and_hits(REFUSING.format(fails)) == (14, 0)
    assert not list(tmp_path.rglob("*.nb?"))
