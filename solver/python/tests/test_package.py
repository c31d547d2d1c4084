"""The installed package."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import linprog

import farkas
from farkas import Cone, ConeKind, Status


def market_split():
    """A search that does not end, and has a feasible point at once."""
    weights = np.random.default_rng(1).integers(100, size=(6, 60))
    sides = weights.sum(axis=1) // 2
    is_item = np.arange(66) < 60
    matrix = np.hstack([weights, np.eye(6)])
    return {
        "c": ~is_item,
        "A": matrix,
        "row_lower": sides,
        "row_upper": sides,
        "lower": 0,
        "upper": np.where(is_item, 1, np.inf),
        "integer": is_item,
    }


@pytest.mark.parametrize(
    "form", [np.asarray, np.asfortranarray, sp.csr_array, sp.csc_matrix, sp.coo_array, sp.lil_array]
)
def test_a_linear_problem_agrees_with_scipy(form):
    generator = np.random.default_rng(2)
    matrix, costs = generator.random((8, 12), dtype=np.float32), generator.random(24)[::2]
    expected = linprog(-costs, matrix, np.ones(8))
    result = farkas.solve(costs, form(matrix), row_upper=1, lower=0, maximize=True, constant=2)
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(2 - expected.fun))
    assert result.x == pytest.approx(expected.x)
    assert result.row_marginals == pytest.approx(-expected.ineqlin.marginals)
    assert result.variable_marginals == pytest.approx(-expected.lower.marginals)


@pytest.mark.parametrize("matrix", [[[2, 1], [1, 2]], [[2, 2], [0, 2]]])
def test_quadratic_terms(matrix):
    assert farkas.solve([-3, -3], Q=matrix).x == pytest.approx([1, 1], abs=1e-6)
    result = farkas.solve([-1, -1], [[0, 0]], row_upper=3, quadratic_rows={0: matrix})
    assert result.x == pytest.approx([1, 1], abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "weights", "others", "least"),
    [
        (ConeKind.QUADRATIC, (), [3, 4], 5),
        (ConeKind.ROTATED, (), [2, 6], 9),
        (ConeKind.EXPONENTIAL, (), [2, 2], 2 * np.e),
        (ConeKind.DUAL_EXPONENTIAL, (), [-4, -2], 2 * np.e),
        (ConeKind.POWER, (1, 3), [2, 4], 32),
        (ConeKind.DUAL_POWER, (1, 1), [2, 4], 2),
        (ConeKind.SEMIDEFINITE, (), [6, 4], 9),
    ],
)
def test_each_cone(kind, weights, others, least):
    cones = [Cone(kind, range(3), weights)]
    result = farkas.solve([1, 0, 0], lower=[-np.inf, *others], upper=[np.inf, *others], cones=cones)
    assert (result.status, result.objective) == (Status.OPTIMAL, pytest.approx(least, rel=1e-6))


def test_rays():
    matrix = np.array([[1.0, 1.0], [2.0, 2.0]])
    result = farkas.solve([0, 0], matrix, [3, -np.inf], [np.inf, 4])
    assert (result.status, result.x) == (Status.INFEASIBLE, None)
    assert matrix.T @ result.row_marginals == pytest.approx([0, 0])
    assert result.row_marginals @ [3, 4] > 0
    result = farkas.solve([1, 0], matrix, 3, 6)
    assert (result.status, result.objective) == (Status.UNBOUNDED, None)
    assert (result.x.sum(), result.ray.sum()) == pytest.approx((3, 0))
    assert result.ray[0] < 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"A": np.ones((1, 3))}, "A has the shape"),
        ({"A": [[1, np.nan]]}, "not finite"),
        ({"A": sp.csr_array([[1j, 1]])}, "real numbers"),
        ({"lower": [0]}, "lower has the shape"),
        ({"lower": np.inf}, "is no bound"),
        ({"row_upper": 1}, "no A"),
        ({"integer": [0, 1]}, "integer must be"),
        ({"cones": [Cone(ConeKind.QUADRATIC, [0, 2])]}, r"members\[1\] is 2"),
        ({"cones": [Cone(ConeKind.QUADRATIC, [0, 2**32 + 1])]}, "whole indices"),
        ({"cones": [Cone(ConeKind.POWER, [0, 1], [1, 0])]}, "must be positive"),
        ({"quadratic_rows": {-1: np.eye(2)}}, "the row -1"),
        ({"options": {"MSK_IPAR_OPTIMISER": "FREE"}}, "the nearest is MSK_IPAR_OPTIMIZER"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(farkas.InputError, match=cause):
        farkas.solve([1, 1], **arguments)


def test_a_nonconvex_problem_has_no_answer():
    result = farkas.solve([0], Q=[[-1]], lower=-1, upper=2)
    assert (result.status, result.termination) == (Status.UNKNOWN, "NONCONVEX")


def test_a_start_is_used():
    problem = market_split()
    start = np.append(np.random.default_rng(3).integers(2, size=60), np.zeros(6))
    problem["row_lower"] = problem["row_upper"] = problem["A"] @ start
    start[60:] = np.nan
    assert farkas.solve(**problem, start=start, time_limit=20).objective == pytest.approx(0)


def test_ctrl_c_stops_a_solve_and_keeps_its_point():
    problem = market_split()
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as stop:
        farkas.solve(**problem, time_limit=60)
    result = stop.value.result
    assert (result.status, result.termination) == (Status.STOPPED, "INTERRUPTED")
    assert problem["A"] @ result.x == pytest.approx(problem["row_upper"])


def test_a_failing_log_stops_a_solve():
    with pytest.raises(ZeroDivisionError):
        farkas.solve(**market_split(), log=lambda _: 1 / 0)


def test_a_closed_pipe_does_not_cost_the_answer():
    reader, writer = os.pipe()
    os.close(reader)
    with pytest.warns(RuntimeWarning, match="log is cut short"):
        result = farkas.solve([1, 1], [[1, 2]], 3, lower=0, integer=True, log=lambda _: os.write(writer, b"line"))
    os.close(writer)
    assert (result.status, result.objective) == (Status.OPTIMAL, 2)


def test_solves_run_side_by_side():
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda side: farkas.solve([1, 1], [[1, 2]], side, lower=0, integer=True), range(40))
    assert [result.objective for result in results] == pytest.approx([(side + 1) // 2 for side in range(40)])


@pytest.mark.skipif(sys.platform != "linux", reason="only there is forking usual")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_fork_is_refused_rather_than_left_to_hang():
    farkas.solve([0])
    with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(RuntimeError, match="forked"):
        pool.apply_async(farkas.solve, [[0]]).get(60)


@pytest.mark.skipif(farkas.version().endswith("Arm64)") or sys.platform != "linux", reason="there is one build")
def test_the_build_can_be_capped():
    script = "import farkas; print(farkas.version(), farkas.solve([1], lower=2).objective)"
    environment = {**os.environ, "FARKAS_BUILD": "baseline"}
    output = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True).stdout
    assert output.endswith("(baseline X64) 2.0\n")
