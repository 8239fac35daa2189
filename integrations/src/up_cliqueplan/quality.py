"""The value of a valid plan by a quality metric.

The command's cost will not do: it is rounded, and counts actions where it ignores the metric.
"""

import warnings
from fractions import Fraction

from unified_planning.engines import UPSequentialSimulator
from unified_planning.exceptions import UPException
from unified_planning.model import (
    FNode,
    MaximizeExpressionOnFinalState,
    MinimizeActionCosts,
    MinimizeExpressionOnFinalState,
    PlanQualityMetric,
    Problem,
    State,
)
from unified_planning.model.walkers import StateEvaluator
from unified_planning.plans import SequentialPlan


def evaluate(
    metric: PlanQualityMetric, problem: Problem, plan: SequentialPlan
) -> int | Fraction | None:
    """Return the exact value, or None for a makespan and where a value is undefined."""
    if metric.is_minimize_sequential_plan_length():
        return len(plan.actions)
    try:
        if isinstance(metric, MinimizeActionCosts):
            return _action_costs(metric, problem, plan)
        if isinstance(metric, MinimizeExpressionOnFinalState | MaximizeExpressionOnFinalState):
            simulator = _simulator(problem)
            state = simulator.get_initial_state()
            for instance in plan.actions:
                state = simulator.apply_unsafe(state, instance)
            return _number(problem, metric.expression, state)
    except (UPException, ZeroDivisionError):
        pass
    return None


def _action_costs(
    metric: MinimizeActionCosts, problem: Problem, plan: SequentialPlan
) -> int | Fraction | None:
    simulator = _simulator(problem)
    state = simulator.get_initial_state()
    # Most costs are static, and then the slow simulation is spared.
    costs_change = problem.kind.has_fluents_in_actions_cost()
    total: int | Fraction = 0
    for instance in plan.actions:
        cost = metric.get_action_cost(instance.action)
        if cost is None:
            return None
        binding = zip(instance.action.parameters, instance.actual_parameters, strict=True)
        total += _number(problem, cost.substitute(dict(binding)), state)
        if costs_change:
            state = simulator.apply_unsafe(state, instance)
    return total


def _simulator(problem: Problem) -> UPSequentialSimulator:
    # It warns of undefined values, but works until one is read.
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return UPSequentialSimulator(problem, error_on_failed_checks=False)


def _number(problem: Problem, expression: FNode, state: State) -> int | Fraction:
    return StateEvaluator(problem).evaluate(expression, state).constant_value()
