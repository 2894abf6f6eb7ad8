import os
import subprocess
import sys

OUTER = """
from inner import factor
from shopwright.engine.kernels import bare_kernel

@bare_kernel
def scaled(value):
    return factor() * value

print(scaled(7), sum(scaled.stats.cache_hits.values()))
"""
INNER = "from shopwright.engine.kernels import inner_kernel\n@inner_kernel\ndef factor():\n    return {}\n"


def test_a_kernel_is_cached_until_one_that_it_calls_changes(tmp_path):
    def value_and_hits():
        command = [sys.executable, "-B", "outer.py"]
        return subprocess.run(
            command, cwd=tmp_path, capture_output=True, text=True, check=True
        ).stdout.split()

    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "inner.py").write_text(INNER.format(2))
    os.utime(tmp_path / "inner.py", (0, 0))
    assert [value_and_hits(), value_and_hits()] == [["14", "0"], ["14", "1"]]
    (tmp_path / "inner.py").write_text(INNER.format(3))
    assert value_and_hits() == ["21", "0"]
