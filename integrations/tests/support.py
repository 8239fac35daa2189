"""Problems and helpers that several test modules use."""

import subprocess
from pathlib import Path

from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResult, ValidationResult
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.io import PDDLReader
from unified_planning.model import Problem
from unified_planning.plans import Plan
from unified_planning.test.examples import get_example_problems

import up_cliqueplan
from up_cliqueplan import Cliqueplan
from up_cliqueplan.command import find_executable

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


def librarys_verdict(problem: Problem, plan: Plan) -> ValidationResult:
    with up.PlanValidator(name="sequential_plan_validator") as validator:
        # The validator does not list undefined values among its features, but handles them.
        validator.skip_checks = True
        return validator.validate(problem, plan)


def assert_solved(problem: Problem, result: PlanGenerationResult) -> None:
    assert result.status == Status.SOLVED_SATISFICING, result.log_messages
    assert librarys_verdict(problem, result.plan).status


def hard_task(folder: Path) -> Problem:
    """Return a task whose first plan comes at once, and whose proof is out of reach."""
    sizes = ["--discs=14", "--pegs=5", "--hands=1"]
    command = [find_executable(None), "generate", "hanoi", *sizes, "-o", folder]
    subprocess.run(command, check=True, capture_output=True)
    return read(str(folder), "problem")


def stub(folder: Path, script: str) -> Path:
    path = folder / "planner"
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return path
