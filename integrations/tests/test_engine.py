"""The one-shot planner, through the real library, its validator and the real binary."""

import io
import json
import math
import re
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT, assert_solved, hard_task, read, solve, stub
from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.environment import Environment
from unified_planning.model import Problem

import up_cliqueplan
from up_cliqueplan import Cliqueplan
from up_cliqueplan.command import find_executable


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_librarys_examples_of_a_supported_kind(name: str) -> None:
    example = EXAMPLES[name]
    result = solve(example.problem)
    if example.solvable:
        assert_solved(example.problem, result)
    else:
        assert result.status == Status.UNSOLVABLE_PROVEN


@pytest.mark.parametrize(
    ("case", "steps"),
    [
        ("action-costs", 1),
        ("carrier-with-capacity", 11),
        ("cost-under-another-name", 2),
        ("forall-imply", 3),
        ("forall-when-effect", 2),
        ("goal-true-at-start", 0),
        ("number-in-precondition", 3),
        ("tenths-add-up", 3),
        ("two-jugs", 6),
    ],
)
def test_plans_have_the_fewest_steps(case: str, steps: int) -> None:
    problem = read(f"tests/data/pddl/{case}", "problem")
    result = solve(problem)
    assert_solved(problem, result)
    assert result.metrics["steps"] == str(steps)
    assert sum(map(int, result.metrics["step_sizes"].split())) == len(result.plan.actions)


def test_names_that_pddl_forbids_come_back_unchanged() -> None:
    problem = Problem("odd names")
    done = problem.add_fluent("and", default_initial_value=False)
    action = up.InstantaneousAction("Do it (now); 1")
    action.add_effect(done, True)
    problem.add_action(action)
    problem.add_goal(done)
    assert [instance.action for instance in solve(problem).plan.actions] == [action]


def test_an_unsolvable_task_is_proven_so_with_a_reason() -> None:
    stream = io.StringIO()
    problem = read("tests/data/pddl/goals-reachable-only-in-pairs", "problem")
    result = Cliqueplan().solve(problem, output_stream=stream)
    assert (result.status, result.plan) == (Status.UNSOLVABLE_PROVEN, None)
    assert stream.getvalue() == result.log_messages[0].message != ""


def test_a_step_limit_proves_nothing() -> None:
    problem = read("domains/hanoi", "hanoi-d3-p3-h1")
    result = solve(problem, max_steps=13, engine="backward", consistency="strong", threads=1)
    assert result.status == Status.UNSOLVABLE_INCOMPLETELY
    assert result.metrics["lower_bound"] == "14"
    assert_solved(problem, solve(problem, max_steps=14))


def test_limits_of_time_and_memory() -> None:
    problem = Problem("a counter that needs 2^40 steps")
    bits = [problem.add_fluent(f"bit{n}", default_initial_value=False) for n in range(40)]
    for place, bit in enumerate(bits):
        carry = up.InstantaneousAction(f"carry{place}")
        carry.add_precondition(up.And(up.Not(bit), *bits[:place]))
        for other in bits[: place + 1]:
            carry.add_effect(other, other is bit)
        problem.add_action(carry)
    problem.add_goal(up.And(bits))
    assert solve(problem, timeout=0.2).status == Status.TIMEOUT
    assert solve(problem, timeout=0).status == Status.TIMEOUT
    assert solve(problem, memory_limit=1).status == Status.MEMOUT


def test_other_kinds_are_not_claimed() -> None:
    problem = read("tests/data/pddl/timed-actions", "problem")
    planner = Cliqueplan()
    assert not planner.supports(problem.kind)
    planner.skip_checks = True
    assert planner.solve(problem).status == Status.UNSUPPORTED_PROBLEM


def test_optimality_is_not_claimed() -> None:
    assert Cliqueplan.satisfies(up.OptimalityGuarantee.SATISFICING)
    assert not Cliqueplan.satisfies(up.OptimalityGuarantee.SOLVED_OPTIMALLY)


@pytest.mark.parametrize(
    ("script", "mention"),
    [("exit 3", "exit status 3"), ("""echo '{"version": 2}'""", "version 2")],
)
def test_an_unreadable_report_is_an_error(tmp_path: Path, script: str, mention: str) -> None:
    result = solve(Problem("empty"), executable=stub(tmp_path, script))
    assert result.status == Status.INTERNAL_ERROR
    assert mention in result.log_messages[0].message


def test_a_missing_binary_is_named(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError, match="absent"):
        Cliqueplan(executable=tmp_path / "absent")


def test_the_binary_is_sought_in_order(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    places = {}
    for place in ("given", "variable", "bin", "path"):
        (tmp_path / place).mkdir()
        places[place] = stub(tmp_path / place, "").rename(tmp_path / place / "cliqueplan")
    record = tmp_path / "lib/cliqueplan-1.dist-info/RECORD"
    record.parent.mkdir(parents=True)
    record.write_text("../bin/cliqueplan,,\n")
    monkeypatch.syspath_prepend(tmp_path / "lib")
    monkeypatch.setenv("CLIQUEPLAN", str(places["variable"]))
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    assert find_executable(places["given"]) == str(places["given"])
    assert find_executable(None) == str(places["variable"])
    monkeypatch.delenv("CLIQUEPLAN")
    assert find_executable(None) == str(places["bin"])
    places["bin"].unlink()
    assert find_executable(None) == str(places["path"])


@pytest.mark.parametrize("timeout", [math.inf, 1e30, Fraction(601, 10)])
def test_any_long_timeout_is_taken(timeout: float) -> None:
    problem = EXAMPLES["basic"].problem
    assert_solved(problem, solve(problem, timeout))


def test_a_timeout_must_be_a_number() -> None:
    with pytest.raises(ValueError, match="timeout"):
        solve(EXAMPLES["basic"].problem, math.nan)


def test_the_first_plan_can_be_accepted(tmp_path: Path) -> None:
    problem = hard_task(tmp_path)
    result = solve(problem, accept="first")
    assert_solved(problem, result)
    assert int(result.metrics["lower_bound"]) < int(result.metrics["steps"])


def test_an_interrupted_run_with_a_plan_has_solved_the_task(tmp_path: Path) -> None:
    problem = hard_task(tmp_path)
    plan_file = shlex.quote(str(tmp_path / "plan"))
    script = f"""
        {shlex.quote(find_executable(None))} "$@" --plan-file {plan_file} &
        while [ ! -e {plan_file} ] && kill -0 $!; do sleep 0.05; done
        kill $!
        wait
    """
    result = solve(problem, executable=stub(tmp_path, script))
    assert "interrupted" in result.log_messages[0].message
    assert_solved(problem, result)


@pytest.mark.parametrize("status", ["interrupted", "step_limit"])
@pytest.mark.parametrize("steps", [None, [["(a)"]]])
def test_a_negative_status_has_no_plan(tmp_path: Path, status: str, steps: object) -> None:
    report = dict(version=1, status=status, steps=steps, cost=None, lower_bound=0, stats=None)
    executable = stub(tmp_path, f"echo '{json.dumps(report)}'")
    result = solve(EXAMPLES["basic"].problem, executable=executable, max_steps=0)
    assert (result.status, result.plan) == (Status.UNSOLVABLE_INCOMPLETELY, None)


@pytest.mark.parametrize("argument", ["heuristic", "warm_start_plan", "colour"])
def test_an_ignored_argument_is_named(argument: str) -> None:
    problem = EXAMPLES["basic"].problem
    with pytest.warns(UserWarning, match=f"ignores the {argument}") as caught:
        assert_solved(problem, Cliqueplan().solve(problem, **{argument: object()}))
    assert caught[0].filename == __file__


def test_registering_displaces_no_engine() -> None:
    environment = Environment()
    before = list(environment.factory.preference_list)
    up_cliqueplan.register(environment)
    assert environment.factory.preference_list[: len(before)] == before
    kind = EXAMPLES["basic"].problem.kind
    validator = environment.factory.PlanValidator(problem_kind=kind)
    assert validator.name == "sequential_plan_validator"


def test_the_manuals_examples(
    monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    manual = (ROOT / "docs/unified-planning.md").read_text()
    examples = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", manual, re.DOTALL)
    assert len(examples) == manual.count("```python") > 0
    monkeypatch.chdir(ROOT)
    names = {}
    for code, output in examples:
        exec(code, names)
        assert capsys.readouterr().out == output
