"""Meshes each file of a folder to STL on a Dask cluster. A bad file does not stop the others.

    pip install 'dask[distributed]'
    python mesh_folder.py parts/ meshes/ --tolerance 0.05

Without --scheduler it starts a cluster on this machine. On any other, the workers need casteljau,
and must see the first folder. The meshes come back as pickles, and are saved here.
"""

import argparse
import sys
import warnings
from pathlib import Path

from dask.distributed import Client, KilledWorker, as_completed

import casteljau as cj


def mesh_file(path: Path, tolerance: float | None) -> tuple[cj.Mesh, list[str]]:
    """Runs on a worker. Returns the mesh, and the warnings, which would else stay in its log."""
    # Catching warnings is not thread-safe, so give a worker one thread. casteljau has its own.
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", cj.CasteljauWarning)
        mesh = cj.read(path, kind="surfaces").mesh(tolerance)
    return mesh, [str(warning.message) for warning in caught]


def mesh_all(client: Client, paths: list[Path], output: Path, tolerance: float | None) -> int:
    """Saves a mesh of each file in `output`, and returns how many there are."""
    output.mkdir(parents=True, exist_ok=True)
    pending = {client.submit(mesh_file, path, tolerance): path for path in paths}
    saved = 0
    for future in as_completed(list(pending)):
        # Once its future is forgotten, the cluster frees a mesh.
        path = pending.pop(future)
        try:
            mesh, messages = future.result()
            mesh.save(output / f"{path.name}.stl")
        except (ValueError, OSError, MemoryError, KilledWorker) as error:
            print(f"{path.name} failed: {error}", file=sys.stderr)
            continue
        for message in messages:
            print(f"{path.name}: warning: {message}", file=sys.stderr)
        print(f"{path.name}: {len(mesh.faces)} triangles")
        saved += 1
    return saved


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--tolerance", type=float, help="default: 1e-3 of each file's diagonal")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a running cluster")
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is no folder")
    paths = sorted(path for path in arguments.folder.absolute().iterdir() if path.is_file())

    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with Client(arguments.scheduler) if arguments.scheduler else Client(**local) as client:
        saved = mesh_all(client, paths, arguments.output, arguments.tolerance)
    print(f"{saved} of {len(paths)} files were meshed")
    return 0 if saved == len(paths) else 1


if __name__ == "__main__":
    sys.exit(main())
