"""Small problems for the features that the library's examples lack."""

from fractions import Fraction

from unified_planning import shortcuts as up
from unified_planning.model import Problem

METRICS = {
    "plan length": lambda _: up.MinimizeSequentialPlanLength(),
    "least final value": lambda tank: up.MinimizeExpressionOnFinalState(tank.fluent("level") / 7),
    "most final value": lambda tank: up.MaximizeExpressionOnFinalState(tank.fluent("level")),
    "static final value": lambda tank: up.MinimizeExpressionOnFinalState(tank.fluent("leak")),
    "changing cost": lambda tank: up.MinimizeActionCosts({}, default=tank.fluent("level") / 3),
}


def tank(metric: str | None = None) -> Problem:
    """Square a level, drain it, and then read two gauges."""
    problem = Problem("tank")
    level = problem.add_fluent("level", up.RealType(), default_initial_value=3)
    leak = problem.add_fluent("leak", up.RealType(), default_initial_value=Fraction(5, 2))
    is_sound = problem.add_fluent("is_sound", default_initial_value=True)
    is_low = problem.add_fluent("is_low", default_initial_value=False)
    is_checked = problem.add_fluent("is_checked", default_initial_value=False)
    square, drain, gauge = map(up.InstantaneousAction, ("square", "drain", "gauge"))
    square.add_precondition(up.LT(level, 4))
    square.add_effect(level, level * level)
    drain.add_precondition(up.GT(level, 4))
    drain.add_decrease_effect(level, leak)
    gauge.add_effect(is_low, up.Equals(level, 4))
    gauge.add_effect(is_checked, is_sound)
    problem.add_actions([square, drain, gauge])
    problem.add_goal(up.And(is_low, is_checked))
    if metric is not None:
        problem.add_quality_metric(METRICS[metric](problem))
    return problem


def toll(*, names_object: bool) -> Problem:
    """Pay twice a static distance: that of the action's parameter, or of a named object."""
    problem = Problem("toll")
    town = up.UserType("town")
    ely = problem.add_object("ely", town)
    distance = problem.add_fluent("distance", up.IntType(), to=town, default_initial_value=3)
    has_left = problem.add_fluent("has_left", default_initial_value=False)
    drive = up.InstantaneousAction("drive", to=town)
    drive.add_effect(has_left, True)
    problem.add_action(drive)
    problem.add_goal(has_left)
    cost = 2 * distance(ely if names_object else drive.to)
    problem.add_quality_metric(up.MinimizeActionCosts({drive: cost}))
    return problem


PROBLEMS = {
    **{metric: tank(metric) for metric in METRICS},
    "product as cost": toll(names_object=False),
    "object in cost": toll(names_object=True),
}
