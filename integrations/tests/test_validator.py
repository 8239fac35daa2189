"""The validator, beside the library's own."""

from collections.abc import Iterator
from pathlib import Path

import pytest
from features import PROBLEMS, tank
from support import EXAMPLES, librarys_verdict, solve, stub
from unified_planning import shortcuts as up
from unified_planning.engines import FailedValidationReason as Reason
from unified_planning.engines import ValidationResultStatus as Status
from unified_planning.plans import ActionInstance, PlanKind, SequentialPlan, TimeTriggeredPlan
from unified_planning.test.examples import get_example_problems

import up_cliqueplan
from up_cliqueplan import Cliqueplan

SOLVABLE = {**PROBLEMS, **{name: each.problem for name, each in EXAMPLES.items() if each.solvable}}


def variants(actions: list[ActionInstance]) -> Iterator[list[ActionInstance]]:
    yield actions
    yield []
    yield actions[1:]
    yield actions[:-1]
    yield actions[::-1]
    middle = len(actions) // 2
    yield [
        *actions[: middle + 1],
        *(ActionInstance(each.action, each.actual_parameters) for each in actions[middle:]),
    ]


@pytest.mark.parametrize("name", SOLVABLE)
def test_good_and_damaged_plans_get_the_librarys_verdict(name: str) -> None:
    problem = SOLVABLE[name]
    up_cliqueplan.register()
    with up.PlanValidator(name="cliqueplan") as validator:
        for actions in variants(solve(problem).plan.actions):
            plan = SequentialPlan(actions)
            ours, theirs = validator.validate(problem, plan), librarys_verdict(problem, plan)
            assert (ours.status, ours.reason) == (theirs.status, theirs.reason), ours.log_messages
            assert ours.inapplicable_action is theirs.inapplicable_action
            assert ours.metric_evaluations == theirs.metric_evaluations


@pytest.mark.parametrize("name", ["fly", "gauge"])
def test_a_foreign_action_is_inapplicable(name: str) -> None:
    problem = tank()
    foreign = up.InstantaneousAction(name)()
    result = Cliqueplan().validate(problem, SequentialPlan([problem.action("square")(), foreign]))
    assert result.reason == Reason.INAPPLICABLE_ACTION
    assert result.inapplicable_action is foreign


def test_the_log_names_what_is_missing() -> None:
    result = Cliqueplan().validate(tank(), SequentialPlan([]))
    assert result.reason == Reason.UNSATISFIED_GOALS
    assert "is_low" in result.log_messages[0].message


def test_an_undefined_metric_has_no_value() -> None:
    problem = tank()
    unknown = problem.add_fluent("unknown", up.IntType())
    problem.add_quality_metric(up.MinimizeExpressionOnFinalState(unknown + problem.fluent("level")))
    result = Cliqueplan().validate(problem, solve(problem).plan)
    assert (result.status, result.metric_evaluations) == (Status.VALID, None)


def test_an_unsupported_problem_or_plan_gets_no_verdict() -> None:
    example = get_example_problems()["robot_decrease"]
    up_cliqueplan.register()
    with up.PlanValidator(name="cliqueplan") as validator:
        with pytest.warns(UserWarning, match="cannot establish"):
            result = validator.validate(example.problem, example.valid_plans[0])
        assert result.status == Status.UNKNOWN
        assert "BOUNDED_TYPES" in result.log_messages[0].message
        assert not validator.supports_plan(PlanKind.TIME_TRIGGERED_PLAN)
        with pytest.warns(UserWarning, match="kind of plan"):
            assert validator.validate(tank(), TimeTriggeredPlan([])).status == Status.UNKNOWN


def test_a_failed_run_is_no_verdict(tmp_path: Path) -> None:
    validator = Cliqueplan(executable=stub(tmp_path, "echo broken >&2; exit 1"))
    result = validator.validate(tank(), SequentialPlan([]))
    assert result.status == Status.UNKNOWN
    assert "broken" in result.log_messages[0].message
