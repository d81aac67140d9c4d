"""Threads, Ctrl-C, and forked and spawned workers."""

import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from helpers import LOOP, SAMPLES, python, torus
from numpy.testing import assert_array_equal

import casteljau as cj


def of_degree_64(rng, count):
    return cj.Curves(rng.uniform(0, 1, (count, 65, 16)))


def long_flatten(rng, _):
    curve = of_degree_64(rng, 1)
    return lambda: curve.flatten(1e-10, backend="cpu")


def long_evaluate(rng, _):
    curves, t = of_degree_64(rng, 200), np.linspace(0, 1, 10_000)
    return lambda: curves.evaluate(t, dtype=np.float32)


def long_nearest(rng, _):
    curves, points = of_degree_64(rng, 20), rng.uniform(0, 1, (100_000, 16))
    return lambda: curves.nearest(points)


def long_mesh(rng, _):
    patch = cj.Surfaces(rng.uniform(0, 1, (60, 60, 3)))
    return lambda: patch.mesh(1e-5, backend="cpu")


def long_solid(*_):
    solids = cj.read(SAMPLES / "hub.step")
    return lambda: solids.mesh(3e-5)


def long_read(_, folder):
    uses = "".join(f'<g id="g{i}">' + f'<use href="#g{i + 1}"/>' * 10 + "</g>" for i in range(6))
    (folder / "many.svg").write_text(f'<svg>{uses}<circle id="g6" r="1" stroke="red"/></svg>')
    return lambda: cj.read(folder / "many.svg", join=True)


@pytest.mark.parametrize(
    "prepare", [long_flatten, long_evaluate, long_nearest, long_mesh, long_solid, long_read]
)
def test_ctrl_c_stops_the_work_of_a_long_job(rng, tmp_path, prepare):
    """Each job would take minutes in the tests' build. The timer needs the GIL to signal."""
    job, timer = prepare(rng, tmp_path), threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    earlier, start = signal.signal(signal.SIGINT, signal.default_int_handler), time.process_time()
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            job()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)
    stopped = time.process_time()
    time.sleep(0.3)
    assert stopped - start < 10, "the job ran to its end"
    assert time.process_time() - stopped < 0.1, "the job goes on in the background"
    assert len(cj.Curves(LOOP).flatten(segments=100_000, backend="cpu").points) == 100_001


def work(curves, surfaces):
    """Jobs that are large enough to be shared among threads."""
    return curves.flatten(1e-3), surfaces.mesh(segments=40)


@pytest.fixture
def inputs(rng):
    return cj.Curves(rng.uniform(0, 1, (3000, 4, 2))), cj.Surfaces.nurbs(*torus())


def assert_same(results, expected):
    assert_array_equal(results[0].points, expected[0].points)
    assert_array_equal(results[1].vertices, expected[1].vertices)


def test_threads_may_share_objects(inputs):
    with ThreadPoolExecutor(4) as pool:
        for future in [pool.submit(work, *inputs) for _ in range(4)]:
            assert_same(future.result(), work(*inputs))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_worker_gives_the_results_of_its_parent(inputs, method):
    expected = work(*inputs)
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert_same(pool.submit(work, *inputs).result(timeout=100), expected)


def test_a_child_of_a_process_that_has_used_the_gpu_works_on_the_cpu_and_ends():
    code = f"""if True:
        import os, sys, warnings, casteljau as cj
        warnings.simplefilter("ignore", DeprecationWarning)
        curve = cj.Curves({LOOP})
        count = lambda backend: len(curve.flatten(segments=50_000, backend=backend).points)
        count("gpu"), count("cpu")
        if child := os.fork():
            print(os.waitpid(child, 0)[1], count("gpu"))
            sys.exit()
        try:
            count("gpu")
        except RuntimeError as error:
            print("spawn" in str(error), count("auto"), flush=True)
        os._exit(0)
    """
    assert python(code).split() == ["True", "50001", "0", "50001"]


def test_the_interpreter_may_end_while_a_daemon_thread_works():
    code = """if True:
        import threading, time, numpy as np, casteljau as cj
        curve = cj.Curves(np.random.default_rng(1).uniform(0, 1, (65, 16)))
        threading.Thread(target=curve.flatten, args=[1e-10], daemon=True).start()
        time.sleep(0.2)
        print("ended")
    """
    assert python(code) == "ended"
