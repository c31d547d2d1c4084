"""Times the passing of a linear problem with a million nonzeros through each interface.

usage: passing.py PROGRAM, where PROGRAM is passing.c compiled, and `farkas` is on the path.

Each solve has a limit of zero. The whole is from the model in the client's hands, or in its file, to the answer.
The engine's part of that is its check of the data and its start. What CVXPY does for every solver is left out.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

import farkas
from farkas.cvxpy import Farkas

ROWS, VARIABLES, NONZEROS, REPEATS = 100_000, 200_000, 1_000_000, 5


def nl_file(matrix: sp.csr_array, binary: bool) -> bytes:
    header = (
        f"{'b' if binary else 'g'}3 1 1 0\n {VARIABLES} {ROWS} 1 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 {int(binary)} 1\n"
        f" 0 0 0 0 0\n {matrix.nnz} {VARIABLES}\n 0 0\n 0 0 0 0 0\n"
    )

    def record(tag: str, *fields: float) -> bytes:
        if binary:
            return tag.encode() + b"".join(np.array(x, "<i4" if type(x) is int else "<f8").tobytes() for x in fields)
        return f"{tag}{' ' * tag.isdigit()}{' '.join(map(repr, fields))}\n".encode()

    def terms(indices: np.ndarray, values: np.ndarray) -> bytes:
        if binary:
            return np.rec.fromarrays([indices, values], formats="<i4,<f8").tobytes()
        return "".join(map("{} {!r}\n".format, indices.tolist(), values.tolist())).encode()

    parts = [header.encode(), *(record("C", row) + record("n", 0.0) for row in range(ROWS))]
    parts += [record("O", 0, 1), record("n", 0.0), record("r"), record("1", 1.0) * ROWS]
    parts += [record("b"), record("2", 0.0) * VARIABLES]
    for row, (start, end) in enumerate(zip(matrix.indptr.tolist(), matrix.indptr[1:].tolist(), strict=False)):
        parts += [record("J", row, end - start), terms(matrix.indices[start:end], matrix.data[start:end])]
    return b"".join([*parts, record("G", 0, VARIABLES), terms(np.arange(VARIABLES), np.ones(VARIABLES))])


def timed(run):
    def measure():
        start = time.perf_counter()
        engine = run()
        return time.perf_counter() - start, engine

    return measure


def report(name: str, measure) -> None:
    whole, engine = map(statistics.median, zip(*(measure() for _ in range(REPEATS)), strict=True))
    print(f"{name:<12} {whole:6.3f} s" + (f", of which the engine {engine:.3f} s" if engine else ""), flush=True)


def main(program: str) -> None:
    generator = np.random.default_rng(1)
    places = generator.choice(ROWS * VARIABLES, NONZEROS, replace=False)
    matrix = sp.csr_array((1 + generator.random(NONZEROS), np.divmod(places, VARIABLES)), shape=(ROWS, VARIABLES))
    costs = np.ones(VARIABLES)
    report("C", lambda: tuple(map(float, subprocess.check_output([program]).split())))
    report("Python", timed(lambda: farkas.solve(-costs, matrix, row_upper=1, lower=0, time_limit=0).seconds))

    x, solver = cp.Variable(VARIABLES, nonneg=True), Farkas()
    data = cp.Problem(cp.Maximize(costs @ x), [matrix @ x <= 1]).get_problem_data(solver)[0]
    report("CVXPY", timed(lambda: solver.solve_via_data(data, False, False, {"time_limit": 0}).result.seconds))

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.nl")
        # A time limit would cut the reading short.
        command = ["farkas", path, "-AMPL", "FARKAS_DPAR_OPTIMIZER_MAX_WORK=0", "threads=1", "outlev=0"]
        for name, binary in (("text .nl", False), ("binary .nl", True)):
            path.write_bytes(nl_file(matrix, binary))
            report(name, timed(lambda: subprocess.check_call(command)))


if __name__ == "__main__":
    main(*sys.argv[1:])
