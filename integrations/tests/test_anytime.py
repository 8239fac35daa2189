"""The anytime planner: its results, and the end of its process."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from textwrap import dedent

import pytest
from support import EXAMPLES, assert_solved, hard_task, librarys_verdict, read, stub
from unified_planning import shortcuts as up
from unified_planning.engines import AnytimeGuarantee
from unified_planning.engines import PlanGenerationResultStatus as Status

import up_cliqueplan
from up_cliqueplan import Cliqueplan
from up_cliqueplan.command import find_executable
from up_cliqueplan.report import PlanFile


@pytest.fixture
def planner(tmp_path: Path) -> Iterator[Cliqueplan]:
    """Give a planner whose process leaves its id for `is_running`."""
    pid_file, binary = shlex.quote(str(tmp_path / "pid")), shlex.quote(find_executable(None))
    executable = stub(tmp_path, f'echo $$ >{pid_file}; echo started >&2; exec {binary} "$@"')
    up_cliqueplan.register()
    with up.AnytimePlanner(name="cliqueplan", params={"executable": executable}) as engine:
        yield engine


def is_running(folder: Path) -> bool:
    try:
        os.kill(int((folder / "pid").read_text()), 0)
    except ProcessLookupError:
        return False
    return True


def test_better_plans_come_while_the_search_runs(planner: Cliqueplan, tmp_path: Path) -> None:
    problem = hard_task(tmp_path)
    results = planner.get_solutions(problem, timeout=120)
    first, second = next(results), next(results)
    assert is_running(tmp_path)
    planner.destroy()
    assert not is_running(tmp_path)
    [last] = results
    assert_solved(problem, last)
    for result in (first, second):
        assert result.status == Status.INTERMEDIATE
        assert librarys_verdict(problem, result.plan).status
        assert int(result.metrics["lower_bound"]) < int(result.metrics["steps"])
        assert result.metrics["cost"] == str(len(result.plan.actions))
    steps = [int(result.metrics["steps"]) for result in (first, second, last)]
    assert steps[0] > steps[1] >= steps[2]


def test_the_last_plan_has_the_fewest_steps(planner: Cliqueplan) -> None:
    problem = read("domains/hanoi", "hanoi-d4-p3-h2")
    *early, last = planner.get_solutions(problem)
    assert {result.status for result in early} <= {Status.INTERMEDIATE}
    assert_solved(problem, last)
    assert last.metrics["steps"] == last.metrics["lower_bound"] == "10"


def test_an_unsolvable_task_has_one_result(planner: Cliqueplan) -> None:
    problem = read("tests/data/pddl/goals-reachable-only-in-pairs", "problem")
    [result] = planner.get_solutions(problem)
    assert (result.status, result.plan) == (Status.UNSOLVABLE_PROVEN, None)


def test_accept_ends_the_search(tmp_path: Path) -> None:
    problem = hard_task(tmp_path)
    *early, last = Cliqueplan(accept="first").get_solutions(problem, timeout=120)
    assert len(early) <= 1
    assert_solved(problem, last)


def test_closing_the_generator_ends_the_process(planner: Cliqueplan, tmp_path: Path) -> None:
    with closing(planner.get_solutions(hard_task(tmp_path), timeout=120)) as results:
        next(results)
        assert is_running(tmp_path)
    assert not is_running(tmp_path)


def test_an_exception_ends_the_process(planner: Cliqueplan, tmp_path: Path) -> None:
    class Impatient:
        def write(self, _: str) -> None:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(planner.get_solutions(hard_task(tmp_path), timeout=120, output_stream=Impatient()))
    assert not is_running(tmp_path)


@pytest.mark.usefixtures("planner")
def test_the_end_of_python_ends_the_process(tmp_path: Path) -> None:
    hard_task(tmp_path)
    script = """
        from threading import Event, Thread
        from unified_planning.io import PDDLReader
        from up_cliqueplan import Cliqueplan
        problem = PDDLReader().parse_problem("domain.pddl", "problem.pddl")
        # Held by a thread that never ends, the generator is not collected.
        results = Cliqueplan(executable="./planner").get_solutions(problem, timeout=120)
        Thread(target=lambda _: Event().wait(), args=[results], daemon=True).start()
        next(results)
    """
    subprocess.run([sys.executable, "-c", dedent(script)], cwd=tmp_path, check=True)
    assert not is_running(tmp_path)


def test_a_plan_that_is_only_proven_is_no_improvement(tmp_path: Path) -> None:
    path = tmp_path / "plan"
    plan_file = PlanFile(path)
    assert plan_file.improvement() is None
    plan = "; step 1\n(a)\n(b c)\n; step 2\n(a)\n; steps = 2\n; cost = 3 (unit cost)\n"
    path.write_text(f"; not proven shortest: the lower bound is 1\n{plan}")
    report = plan_file.improvement()
    assert report.steps == [["(a)", "(b c)"], ["(a)"]]
    assert report.figures == {"cost": "3", "lower_bound": "1"}
    path.write_text(plan)
    assert plan_file.improvement() is None


def test_a_warm_start_is_ignored_with_a_warning(planner: Cliqueplan) -> None:
    example = EXAMPLES["basic"]
    with pytest.warns(UserWarning, match="warm_start_plan"):
        list(planner.get_solutions(example.problem, warm_start_plan=example.valid_plans[0]))


def test_no_guarantee_is_claimed() -> None:
    assert not any(map(Cliqueplan.ensures, AnytimeGuarantee))
