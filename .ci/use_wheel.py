"""Uses each mode of the installed engine on the three discs in the current folder."""

from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.io import PDDLReader
from unified_planning.shortcuts import AnytimePlanner, OneshotPlanner, PlanValidator

import up_cliqueplan

up_cliqueplan.register()
problem = PDDLReader().parse_problem("domain.pddl", "problem.pddl")
with OneshotPlanner(name="cliqueplan") as planner:
    oneshot = planner.solve(problem, timeout=60)
with AnytimePlanner(name="cliqueplan") as planner:
    *_, anytime = planner.get_solutions(problem, timeout=60)

for result in (oneshot, anytime):
    assert result.status == Status.SOLVED_SATISFICING, result.log_messages
    assert result.metrics["steps"] == "14"
    for name in ("cliqueplan", "sequential_plan_validator"):
        with PlanValidator(name=name) as validator:
            assert validator.validate(problem, result.plan).status
