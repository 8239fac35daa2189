"""A problem as PDDL files, and its plans to and from the names in those files."""

from collections.abc import Iterable
from pathlib import Path
from typing import cast

from unified_planning.io import PDDLWriter
from unified_planning.model import Action, InstantaneousAction, Object, Problem
from unified_planning.plans import ActionInstance, SequentialPlan


class Task:
    """A problem that has been written to a folder."""

    def __init__(self, problem: Problem, folder: Path) -> None:
        """Write the domain and the problem, and list them in `files`."""
        self._problem = problem
        self._writer = PDDLWriter(_without_constants(problem), rewrite_bool_assignments=True)
        if self._writer.problem_kind.has_actions_cost():
            # The writer declares the objects that only a cost names from its second pass on.
            self._writer.get_domain()
        self.files = [folder / "domain.pddl", folder / "problem.pddl"]
        texts = [self._writer.get_domain(), self._writer.get_problem()]
        for file, text in zip(self.files, texts, strict=True):
            file.write_text(text, encoding="utf-8")

    def read_plan(self, actions: Iterable[str]) -> SequentialPlan:
        """Turn texts such as `(move a b)` into a plan of the problem's own actions."""
        instances = []
        for text in actions:
            written, *objects = map(self._writer.get_item_named, text.strip("()").split())
            action = self._problem.action(cast(Action, written).name)
            instances.append(ActionInstance(action, cast(list[Object], objects)))
        return SequentialPlan(instances, self._problem.environment)

    def write_plan(self, plan: SequentialPlan) -> str:
        """Return the plan with an action on each line, so that each is a step."""
        written = dict(zip(self._problem.actions, self._writer.problem.actions, strict=True))
        # A foreign action gets a name that the domain lacks.
        instances = [
            ActionInstance(written.get(each.action, each.action), each.actual_parameters)
            for each in plan.actions
        ]
        return self._writer.get_plan(SequentialPlan(instances, self._problem.environment))


def _without_constants(problem: Problem) -> Problem:
    """Return a copy in which no formula is a truth value in disguise.

    The writer fails on such a goal, and writes the assignment of a false one as that of true.
    """
    copy: Problem = problem.clone()
    for action in copy.actions:
        if isinstance(action, InstantaneousAction):
            for effect in action.effects:
                if effect.value.type.is_bool_type():
                    effect.set_value(effect.value.simplify())
    copy.clear_goals()
    for goal in (goal.simplify() for goal in problem.goals):
        if goal.is_false():
            name = "false"
            while copy.has_name(name):
                name += "_"
            copy.add_goal(copy.add_fluent(name, default_initial_value=False))
        elif not goal.is_true():
            copy.add_goal(goal)
    return copy
