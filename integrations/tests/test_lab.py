"""The Lab experiment, copied and edited as a user would, on the real library and binary."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).parents[2]
BINARY = os.environ.get("CLIQUEPLAN", "cliqueplan")
SHORTEST = {"shortest": []}
OF_A_PLAN = {"cost", "plan_length", "steps", "proven_shortest"}
OF_AN_ANSWER = {"total_time", "memory"}

Run = dict[str, Any]


def write_task(home: Path, name: str, domain: str, problem: str) -> None:
    folder = home / "benchmarks" / name
    folder.mkdir(parents=True)
    (folder / "domain.pddl").write_text(f"(define (domain d) {domain})")
    (folder / "problem.pddl").write_text(f"(define (problem p) (:domain d) {problem})")


def write_solvable(home: Path) -> None:
    """Two actions that share a step."""
    domain = """(:requirements :action-costs) (:predicates (on ?x)) (:functions (total-cost))
        (:action light :parameters (?x) :effect (and (on ?x) (increase (total-cost) 3)))"""
    problem = """(:objects a b) (:init (= (total-cost) 0)) (:goal (and (on a) (on b)))
        (:metric minimize (total-cost))"""
    write_task(home, "solvable", domain, problem)


def write_hard(home: Path) -> None:
    """A plan takes milliseconds, and the proof of the shortest is far out of reach."""
    sizes = ["--discs", "16", "--pegs", "8", "--hands", "1"]
    command = [BINARY, "generate", "hanoi", *sizes, "-o", str(home / "benchmarks/hard")]
    subprocess.run(command, check=True)


def run_experiment(home: Path, binary: str = BINARY, **constants: object) -> dict[str, Run]:
    """Runs all steps, and gives the properties of each run under `algorithm-domain`."""
    for source in (ROOT / "integrations/lab").glob("*.py"):
        shutil.copy(source, home)
    script = home / "cliqueplan_exp.py"
    settings = "".join(f"{name} = {value!r}\n" for name, value in constants.items())
    text, edits = re.subn("(?m)^(?=ENVIRONMENT =)", settings, script.read_text())
    assert edits == 1
    script.write_text(text)
    variables = {"DOWNWARD_BENCHMARKS": str(home / "benchmarks"), "CLIQUEPLAN": binary}
    subprocess.run([sys.executable, script, "--all"], env=os.environ | variables, check=True)
    runs = json.loads((home / "data/cliqueplan_exp-eval/properties").read_text()).values()
    return {f"{run['algorithm']}-{run['domain']}": run for run in runs}


def assert_classed(run: Run, error: str, coverage: int = 0, unsolvable: int = 0) -> None:
    assert (run["error"], run["coverage"], run["unsolvable"]) == (error, coverage, unsolvable)
    assert "unexplained_errors" not in run
    assert OF_A_PLAN & run.keys() == (OF_A_PLAN if coverage else set())
    assert OF_AN_ANSWER & run.keys() == (OF_AN_ANSWER if coverage or unsolvable else set())


def test_solved_unsolvable_and_out_of_memory(tmp_path: Path) -> None:
    write_solvable(tmp_path)
    swap = "(:predicates (p) (q)) (:action a :precondition (p) :effect (and (q) (not (p))))"
    write_task(tmp_path, "unsolvable", swap, "(:init (p)) (:goal (and (p) (q)))")
    # Four million ground actions, all of which the goal needs.
    domain = """(:requirements :adl) (:predicates (p ?x ?y))
        (:action a :parameters (?x ?y) :effect (p ?x ?y))"""
    objects = " ".join(f"o{number}" for number in range(2000))
    problem = f"(:objects {objects}) (:init) (:goal (forall (?x ?y) (p ?x ?y)))"
    write_task(tmp_path, "huge", domain, problem)

    runs = run_experiment(tmp_path, CONFIGS=SHORTEST, MEMORY_LIMIT=100)
    solved = runs["shortest-solvable"]
    assert_classed(solved, "success", coverage=1)
    figures = ["steps", "plan_length", "cost", "lower_bound", "proven_shortest"]
    assert [solved[name] for name in figures] == [1, 2, 6, 1, 1]
    assert_classed(runs["shortest-unsolvable"], "search-unsolvable", unsolvable=1)
    assert_classed(runs["shortest-huge"], "search-out-of-memory")

    report = (tmp_path / "data/cliqueplan_exp-eval/report.html").read_text()
    for table in ["coverage", "error-search-out-of-memory", "steps", "total_time", "memory"]:
        assert table in report


def test_an_unproven_plan_counts_only_where_it_is_accepted(tmp_path: Path) -> None:
    write_hard(tmp_path)
    runs = run_experiment(tmp_path, TIME_LIMIT=2)
    late = runs["shortest-hard"]
    assert_classed(late, "search-out-of-time")
    assert 0 < late["lower_bound"] < late["upper_bound"]
    for run in (runs["best-hard"], runs["first-hard"]):
        assert_classed(run, "success", coverage=1)
        assert run["proven_shortest"] == 0
        assert run["lower_bound"] < run["steps"]


def test_the_limit_on_wall_time_is_a_timeout_too(tmp_path: Path) -> None:
    write_hard(tmp_path)
    runs = run_experiment(tmp_path, CONFIGS=SHORTEST, WALL_TIME_LIMIT=0.5)
    assert_classed(runs["shortest-hard"], "search-out-of-time")


def test_wrong_input_and_wrong_flags_are_unexplained_errors(tmp_path: Path) -> None:
    write_task(tmp_path, "broken", "(:predicates (p))", "(:init) (:goal (p)")
    runs = run_experiment(tmp_path, CONFIGS=SHORTEST | {"typo": ["--acept", "best"]})
    for name, error, cause in [
        ("shortest-broken", "translate-input-error", "unbalanced parentheses"),
        ("typo-broken", "exitcode-2", "--acept"),
    ]:
        assert (runs[name]["error"], runs[name]["coverage"]) == (error, 0)
        assert cause in " ".join(runs[name]["unexplained_errors"])


@pytest.fixture
def failing_planner(tmp_path: Path) -> str:
    """Runs its last argument as a shell command."""
    planner = tmp_path / "planner"
    planner.write_text('#!/bin/sh\nfor last; do :; done\neval "$last"\n')
    planner.chmod(0o755)
    return str(planner)


def test_a_planner_that_dies_is_an_unexplained_error(tmp_path: Path, failing_planner: str) -> None:
    write_solvable(tmp_path)
    endings = {
        "segfault": ["kill -s SEGV $$"],
        "sigkill": ["kill -s KILL $$"],
        "exitcode-130": ["exit 130"],
        "no-result": ["exit 0"],
    }
    runs = run_experiment(tmp_path, failing_planner, CONFIGS=endings)
    for error in endings:
        run = runs[f"{error}-solvable"]
        assert (run["error"], run["coverage"]) == (error, 0)
        assert run["unexplained_errors"]
