"""The engine: the library's three modes, each as a run of the command."""

import math
import os
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import IO, Literal

from unified_planning.engines import (
    Engine,
    LogLevel,
    LogMessage,
    OptimalityGuarantee,
    PlanGenerationResult,
    ValidationResult,
)
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.engines.mixins import (
    AnytimePlannerMixin,
    OneshotPlannerMixin,
    PlanValidatorMixin,
)
from unified_planning.engines.results import NEGATIVE_OUTCOMES
from unified_planning.model import AbstractProblem, Problem, ProblemKind, State
from unified_planning.plans import Plan, PlanKind, SequentialPlan

from up_cliqueplan import command, kind, validation
from up_cliqueplan.report import INTERMEDIATE, PlanFile, Report, parse_json
from up_cliqueplan.task import Task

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
    INTERMEDIATE: Status.INTERMEDIATE,
}
# The command takes no time limit of zero, and none that its clock cannot hold.
_MIN_SECONDS = 0.001
_MAX_SECONDS = 1e9


class Cliqueplan(Engine, OneshotPlannerMixin, AnytimePlannerMixin, PlanValidatorMixin):
    """Finds a plan with the fewest parallel steps or proves that there is none; validates plans.

    It ensures no `AnytimeGuarantee`: a plan with fewer steps may be worse by the problem's metric.
    """

    def __init__(
        self,
        *,
        executable: str | os.PathLike[str] | None = None,
        accept: Literal["shortest", "best", "first"] | None = None,
        engine: Literal["auto", "backward", "sat"] | None = None,
        consistency: Literal["none", "projection", "strong"] | None = None,
        threads: int | None = None,
        max_steps: int | None = None,
        memory_limit: int | str | None = None,
    ) -> None:
        """Each argument after `executable` is the flag of `cliqueplan plan` with that name.

        Without `accept`, `solve` takes `shortest` and `get_solutions` takes `best`.

        Raises:
            FileNotFoundError: If the binary cannot be found.
        """
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        flags = {
            "accept": accept,
            "engine": engine,
            "consistency": consistency,
            "threads": threads,
            "max-steps": max_steps,
            "memory-limit": memory_limit,
        }
        self._flags = {flag: value for flag, value in flags.items() if value is not None}
        self._executable = command.find_executable(executable)
        self._max_steps = math.inf if max_steps is None else int(max_steps)
        self._runs: set[command.Run] = set()

    @property
    def name(self) -> str:
        """The name under which `register` lists the engine."""
        return "cliqueplan"

    @staticmethod
    def supported_kind() -> ProblemKind:
        """Classical and numeric planning, with ADL and action costs."""
        return kind.supported_kind()

    @staticmethod
    def supports(problem_kind: ProblemKind) -> bool:
        """Tell whether every feature of `problem_kind` is supported."""
        return bool(problem_kind <= Cliqueplan.supported_kind())

    @staticmethod
    def supports_plan(plan_kind: PlanKind) -> bool:
        """Sequential plans can be validated."""
        return plan_kind == PlanKind.SEQUENTIAL_PLAN

    @staticmethod
    def satisfies(optimality_guarantee: OptimalityGuarantee) -> bool:
        """No metric of unified-planning counts parallel steps, so none is promised optimal."""
        return optimality_guarantee == OptimalityGuarantee.SATISFICING

    def destroy(self) -> None:
        """End the searches that still run. The library calls this after a `with` block."""
        for run in list(self._runs):
            run.interrupt()

    def _solve_with_params(
        self,
        problem: AbstractProblem,
        heuristic: Callable[[State], float | None] | None = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: Plan | None = None,
        **kwargs: object,
    ) -> PlanGenerationResult:
        _warn_of_ignored({"heuristic": heuristic, "warm_start_plan": warm_start_plan, **kwargs})
        [result] = self._search(problem, timeout, output_stream, is_anytime=False)
        return result

    def _get_solutions_with_params(
        self,
        problem: AbstractProblem,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
        warm_start_plan: Plan | None = None,
        **kwargs: object,
    ) -> Iterator[PlanGenerationResult]:
        _warn_of_ignored({"warm_start_plan": warm_start_plan, **kwargs})
        return self._search(problem, timeout, output_stream, is_anytime=True)

    # The library has deprecated the next two, but they are still abstract.
    def _solve(
        self,
        problem: AbstractProblem,
        heuristic: Callable[[State], float | None] | None = None,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> PlanGenerationResult:
        return self._solve_with_params(problem, heuristic, timeout, output_stream)

    def _get_solutions(
        self,
        problem: AbstractProblem,
        timeout: float | None = None,
        output_stream: IO[str] | None = None,
    ) -> Iterator[PlanGenerationResult]:
        return self._get_solutions_with_params(problem, timeout, output_stream)

    def _validate(self, problem: AbstractProblem, plan: Plan) -> ValidationResult:
        if not isinstance(problem, Problem) or not isinstance(plan, SequentialPlan):
            return validation.unknown(self.name, "only sequential plans of actions are validated")
        # The library only warns an engine that was chosen by name, and the verdict could be wrong.
        if not self.skip_checks and not self.supports(problem.kind):
            features = ", ".join(sorted(problem.kind.features - self.supported_kind().features))
            return validation.unknown(self.name, f"not supported: {features}")
        return validation.validate(self._executable, self.name, problem, plan)

    def _search(
        self,
        problem: AbstractProblem,
        timeout: float | None,
        output_stream: IO[str] | None,
        *,
        is_anytime: bool,
    ) -> Iterator[PlanGenerationResult]:
        """Yield each better plan if `is_anytime`, and then the outcome."""
        if not isinstance(problem, Problem):
            yield PlanGenerationResult(Status.UNSUPPORTED_PROBLEM, None, self.name)
            return
        flags: dict[str, object] = {**self._flags, **_time_limit(timeout)}
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            task = Task(problem, folder)
            if is_anytime:
                flags = {"accept": "best", "plan-file": folder / "plan", **flags}
            plan_file = PlanFile(folder / "plan")
            options = [f"--{flag}={value}" for flag, value in flags.items()]
            arguments = [self._executable, "plan", "--json", *options, *map(str, task.files)]
            start = time.monotonic()
            with command.start(arguments, folder) as run:
                self._runs.add(run)
                try:
                    while run.poll(output_stream):
                        if better := plan_file.improvement():
                            yield self._result(task, better, time.monotonic() - start)
                finally:
                    self._runs.remove(run)
                report = parse_json(run.output(), run.log, run.wait())
        yield self._result(task, report, time.monotonic() - start)

    def _result(self, task: Task, report: Report, seconds: float) -> PlanGenerationResult:
        status = _STATUSES.get(report.status, Status.INTERNAL_ERROR)
        metrics = {**report.figures, "engine_internal_time": str(seconds)}
        steps = report.steps
        if report.status == "interrupted" and steps is not None and len(steps) <= self._max_steps:
            status = Status.SOLVED_SATISFICING
        plan = None
        # The library allows no plan beside a negative status. This one would be over `max_steps`.
        if status in NEGATIVE_OUTCOMES:
            metrics.pop("cost", None)
        elif steps is not None:
            plan = task.read_plan(action for step in steps for action in step)
            metrics["steps"] = str(len(steps))
            metrics["step_sizes"] = " ".join(str(len(step)) for step in steps)
        has_failed = status in (Status.INTERNAL_ERROR, Status.UNSUPPORTED_PROBLEM)
        log = LogMessage(LogLevel.ERROR if has_failed else LogLevel.INFO, report.log)
        return PlanGenerationResult(status, plan, self.name, metrics, [log] if report.log else [])


def _time_limit(timeout: float | None) -> dict[str, str]:
    if timeout is None or timeout > _MAX_SECONDS:
        return {}
    if math.isnan(timeout):
        raise ValueError("the timeout is not a number")
    return {"time-limit": f"{max(float(timeout), _MIN_SECONDS):.3f}"}


def _warn_of_ignored(arguments: Mapping[str, object]) -> None:
    for name, value in arguments.items():
        if value is not None:
            warnings.warn(f"cliqueplan ignores the {name}", stacklevel=4)
