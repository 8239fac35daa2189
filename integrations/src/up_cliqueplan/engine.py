"""A unified-planning problem to PDDL, and the planner's report to a result."""

import os
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import IO, Literal

from unified_planning.engines import (
    Engine,
    LogLevel,
    LogMessage,
    OptimalityGuarantee,
    PlanGenerationResult,
)
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines.mixins import OneshotPlannerMixin
from unified_planning.io import PDDLReader, PDDLWriter
from unified_planning.model import AbstractProblem, Problem, ProblemKind, State

from up_cliqueplan import command

_FEATURES = (
    "ACTION_BASED",
    "FLAT_TYPING",
    "HIERARCHICAL_TYPING",
    "NEGATIVE_CONDITIONS",
    "DISJUNCTIVE_CONDITIONS",
    "EQUALITIES",
    "EXISTENTIAL_CONDITIONS",
    "UNIVERSAL_CONDITIONS",
    "CONDITIONAL_EFFECTS",
    "FORALL_EFFECTS",
    "STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "FLUENTS_IN_BOOLEAN_ASSIGNMENTS",
    "SIMPLE_NUMERIC_PLANNING",
    "GENERAL_NUMERIC_PLANNING",
    # Not BOUNDED_TYPES: PDDL has no bounds, and the writer drops them.
    "INT_FLUENTS",
    "REAL_FLUENTS",
    "INCREASE_EFFECTS",
    "DECREASE_EFFECTS",
    "STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS",
    "FLUENTS_IN_NUMERIC_ASSIGNMENTS",
    "FINAL_VALUE",
    "PLAN_LENGTH",
    "ACTIONS_COST",
    "STATIC_FLUENTS_IN_ACTIONS_COST",
    "FLUENTS_IN_ACTIONS_COST",
    "INT_NUMBERS_IN_ACTIONS_COST",
    "REAL_NUMBERS_IN_ACTIONS_COST",
    "UNDEFINED_INITIAL_NUMERIC",
)
# The version of ProblemKind in which the features have these names.
_KIND_VERSION = 2

_STATUSES = {
    # The fewest steps are neither the fewest actions nor the least cost.
    "solved": Status.SOLVED_SATISFICING,
    "found": Status.SOLVED_SATISFICING,
    "unsolvable": Status.UNSOLVABLE_PROVEN,
    "step_limit": Status.UNSOLVABLE_INCOMPLETELY,
    "interrupted": Status.UNSOLVABLE_INCOMPLETELY,
    "out_of_time": Status.TIMEOUT,
    "out_of_memory": Status.MEMOUT,
    "unsupported": Status.UNSUPPORTED_PROBLEM,
}
# The command takes no time limit of zero.
_LEAST_SECONDS = 0.001


class Cliqueplan(Engine, OneshotPlannerMixin):
    """Finds a plan with the fewest parallel steps, or proves that there is none."""

    def __init__(
        self,
        *,
        executable: str | os.PathLike[str] | None = None,
        engine: Literal["auto", "backward", "sat"] | None = None,
        consistency: Literal["none", "projection", "strong"] | None = None,
        threads: int | None = None,
        max_steps: int | None = None,
        memory_limit: int | None = None,
    ) -> None:
        """Each argument after `executable` is the flag of `cliqueplan plan` with that name.

        Raises:
            FileNotFoundError: If the binary cannot be found.
        """
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        flags = {
            "engine": engine,
            "consistency": consistency,
            "threads": threads,
            "max-steps": max_steps,
            "memory-limit": memory_limit,
        }
        self._command = [command.find_executable(executable), "plan", "--json"]
        self._command += [f"--{flag}={value}" for flag, value in flags.items() if value is not None]

    @property
    def name(self) -> str:
        """The name under which `register` lists the engine."""
        return "cliqueplan"

    @staticmethod
    def supported_kind() -> ProblemKind:
        """Classical and numeric planning, with ADL and action costs."""
        return ProblemKind(_FEATURES, version=_KIND_VERSION)

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        """Tell whether every feature of `problem_kind` is supported."""
        return bool(problem_kind <= Cliqueplan.supported_kind())

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        """No metric of unified-planning counts parallel steps, so none is promised optimal."""
        return optimality_guarantee == OptimalityGuarantee.SATISFICING

    def _solve(
        self,
        problem: AbstractProblem,
        heuristic: Callable[[State], float | None] | None = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> PlanGenerationResult:
        if heuristic is not None:
            warnings.warn("cliqueplan ignores the heuristic", stacklevel=3)
        if not isinstance(problem, Problem):
            return PlanGenerationResult(Status.UNSUPPORTED_PROBLEM, None, self.name)
        writer = PDDLWriter(problem, rewrite_bool_assignments=True)
        limit = [] if timeout is None else [f"--time-limit={max(timeout, _LEAST_SECONDS)}"]
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, "domain.pddl"), Path(folder, "problem.pddl")]
            for file, text in zip(files, [writer.get_domain(), writer.get_problem()], strict=True):
                file.write_text(text, encoding="utf-8")
            start = time.monotonic()
            report = command.run([*self._command, *limit, *map(str, files)], output_stream)
        return self._result(problem, writer, report, time.monotonic() - start)

    def _result(
        self, problem: Problem, writer: PDDLWriter, report: command.Report, seconds: float
    ) -> PlanGenerationResult:
        status = _STATUSES.get(report.status, Status.INTERNAL_ERROR)
        metrics = {**report.figures, "engine_internal_time": str(seconds)}
        plan = None
        if report.steps is not None:
            actions = "\n".join(action for step in report.steps for action in step)
            reader = PDDLReader(problem.environment)
            plan = reader.parse_plan_string(problem, actions, writer.get_item_named)
            metrics["steps"] = str(len(report.steps))
            metrics["step_sizes"] = " ".join(str(len(step)) for step in report.steps)
        has_failed = status in (Status.INTERNAL_ERROR, Status.UNSUPPORTED_PROBLEM)
        log = LogMessage(LogLevel.ERROR if has_failed else LogLevel.INFO, report.log)
        return PlanGenerationResult(status, plan, self.name, metrics, [log] if report.log else [])
