"""The engine, through the real library, its validator and the real binary."""

import io
import re
from pathlib import Path

import pytest
from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResult, ValidationResultStatus
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.io import PDDLReader
from unified_planning.model import Problem
from unified_planning.test.examples import get_example_problems

import up_cliqueplan
from up_cliqueplan import Cliqueplan

ROOT = Path(__file__).parents[2]
EXAMPLES = {
    name: example
    for name, example in get_example_problems().items()
    if Cliqueplan.supports(example.problem.kind)
}


def read(domain: str, problem: str) -> Problem:
    path = ROOT / domain
    return PDDLReader().parse_problem(str(path / "domain.pddl"), str(path / f"{problem}.pddl"))


def solve(problem: Problem, timeout: float = 60, **params: object) -> PlanGenerationResult:
    up_cliqueplan.register()
    with up.OneshotPlanner(name="cliqueplan", params=params) as planner:
        return planner.solve(problem, timeout=timeout)


def assert_solved(problem: Problem, result: PlanGenerationResult) -> None:
    assert result.status == Status.SOLVED_SATISFICING, result.log_messages
    with up.PlanValidator(name="sequential_plan_validator") as validator:
        # The validator does not list undefined values among its features, but handles them.
        validator.skip_checks = True
        assert validator.validate(problem, result.plan).status == ValidationResultStatus.VALID


def stub(folder: Path, script: str) -> Path:
    path = folder / "planner"
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path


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


def test_the_manuals_example(
    monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    manual = (ROOT / "docs/unified-planning.md").read_text()
    [(code, output)] = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", manual, re.DOTALL)
    monkeypatch.chdir(ROOT)
    exec(code, {})
    assert capsys.readouterr().out == output
