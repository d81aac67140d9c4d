"""The installed wheel: its metadata, its imports and its command."""

import importlib.metadata
import inspect
import json
import signal
import subprocess
from pathlib import Path

from helpers import COMMAND, LOOP, ROOT, command, python

import casteljau as cj


def test_it_is_one_typed_abi3_wheel_that_needs_only_numpy():
    wheel, folder = importlib.metadata.distribution("casteljau"), Path(cj.__file__).parent
    assert ROOT not in folder.parents
    assert "Tag: cp310-abi3-" in wheel.read_text("WHEEL")
    assert [requirement[:7] for requirement in wheel.requires] == ["numpy>="]
    assert {"py.typed", "_native.pyi"} <= {path.name for path in folder.iterdir()}


def test_the_package_has_the_version_of_the_crate():
    assert command("--version").stdout.decode().split() == ["casteljau", cj.__version__]
    assert importlib.metadata.version("casteljau") == cj.__version__


def test_nothing_but_numpy_is_imported_until_it_is_needed():
    code = f"""if True:
        import sys, numpy
        before = set(sys.modules)
        import casteljau as cj
        cj.Curves({LOOP}).flatten()
        added = {{name.split(".")[0] for name in set(sys.modules) - before}}
        print(*added - sys.stdlib_module_names)
    """
    assert set(python(code).split()) - {"numpy"} == {"casteljau"}


def test_everything_public_has_a_docstring():
    classes = [cj.Curves, cj.Polylines, cj.Surfaces, cj.Mesh]
    members = [getattr(it, name) for it in classes for name in dir(it) if not name.startswith("_")]
    public = [cj, *(getattr(cj, name) for name in cj.__all__), *members]
    assert [it for it in public if not inspect.getdoc(it)] == []


def test_the_command_reads_standard_input_and_gives_its_exit_status():
    done = command("flatten", "-", "--segments", 2, "--threads", 2, input=str(LOOP).encode())
    assert json.loads(done.stdout)["polylines"][0]["points"] == [[0, 0], [1, 2.625], [2, 0]]
    statuses = [command(*line).returncode for line in (["mesh", "absent.step"], ["mesh", "--what"])]
    assert [done.returncode, *statuses] == [0, 1, 2]
    assert b"Usage: casteljau " in command("--help").stdout


def test_ctrl_c_ends_the_command_without_a_traceback(tmp_path):
    (tmp_path / "loop.json").write_text(str(LOOP))
    line = [COMMAND, "flatten", tmp_path / "loop.json", "--segments", "100000"]

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(line, preexec_fn=as_in_a_terminal, **pipes) as process:
        # The command has begun, and cannot end while the pipe is full.
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert (process.wait(100), process.stderr.read()) == (-signal.SIGINT, b"")
