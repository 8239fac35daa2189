"""Each declared feature works, also where the library's writer needs help."""

import pytest
from features import PROBLEMS, tank
from support import EXAMPLES, assert_solved, librarys_verdict, solve
from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.test.examples import get_example_problems

import up_cliqueplan
from up_cliqueplan import Cliqueplan


def test_each_declared_feature_is_in_a_problem_that_is_solved() -> None:
    problems = [*PROBLEMS.values(), *(each.problem for each in EXAMPLES.values() if each.solvable)]
    shown = set().union(*(problem.kind.features for problem in problems))
    # The library takes no fluent in an assignment for static, though `tank` has both sorts.
    shown |= {"STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS", "STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS"}
    # The makespan has its own test.
    assert Cliqueplan.supported_kind().features == shown | {"MAKESPAN"}


@pytest.mark.parametrize("name", PROBLEMS)
def test_features_beyond_the_librarys_examples(name: str) -> None:
    assert_solved(PROBLEMS[name], solve(PROBLEMS[name]))


def test_a_makespan_is_taken() -> None:
    problem = tank()
    problem.add_quality_metric(up.MinimizeMakespan())
    assert Cliqueplan.supports(problem.kind)
    result = solve(problem)
    # The library's validator cannot evaluate it.
    assert_solved(tank(), result)
    assert Cliqueplan().validate(problem, result.plan).status


@pytest.mark.parametrize("name", ["product as cost", "object in cost"])
def test_a_cost_may_be_any_expression(name: str) -> None:
    assert float(solve(PROBLEMS[name]).metrics["cost"]) == 6


def test_a_goal_may_be_constant() -> None:
    problem = tank()
    problem.add_goal(up.LT(1, 2))
    assert_solved(problem, solve(problem))
    problem.add_goal(up.LT(2, 1))
    assert solve(problem).status == Status.UNSOLVABLE_PROVEN


def test_an_assignment_that_is_always_false_makes_false() -> None:
    problem = up.Problem("switch")
    is_on = problem.add_fluent("is_on", default_initial_value=True)
    press = up.InstantaneousAction("press")
    press.add_effect(is_on, up.LT(2, 1))
    problem.add_action(press)
    problem.add_goal(up.Not(is_on))
    result = solve(problem)
    assert_solved(problem, result)
    assert result.plan.actions[0].action is press
    assert Cliqueplan().validate(problem, result.plan).status


@pytest.mark.parametrize(
    ("name", "compilation"),
    [
        ("robot_decrease", "BOUNDED_TYPES_REMOVING"),
        ("robot_fluent_of_user_type", "USERTYPE_FLUENTS_REMOVING"),
        ("robot_loader_weak_bridge", "STATE_INVARIANTS_REMOVING"),
    ],
)
def test_the_librarys_compilers_remove_other_features(name: str, compilation: str) -> None:
    problem = get_example_problems()[name].problem
    assert not Cliqueplan.supports(problem.kind)
    with up.Compiler(problem_kind=problem.kind, compilation_kind=compilation) as compiler:
        compiled = compiler.compile(problem)
    assert Cliqueplan.supports(compiled.problem.kind)
    plan = solve(compiled.problem).plan.replace_action_instances(compiled.map_back_action_instance)
    assert librarys_verdict(problem, plan).status


def test_the_librarys_meta_engine_adds_oversubscription() -> None:
    problem = get_example_problems()["basic_oversubscription"].problem
    up_cliqueplan.register()
    with up.OneshotPlanner(name="oversubscription[cliqueplan]") as planner:
        assert librarys_verdict(problem, planner.solve(problem).plan).status
