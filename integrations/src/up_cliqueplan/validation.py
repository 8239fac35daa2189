"""Runs `cliqueplan validate`, and turns its verdict into a result."""

import re
import tempfile
from pathlib import Path

from unified_planning.engines import FailedValidationReason as Reason
from unified_planning.engines import LogLevel, LogMessage, ValidationResult
from unified_planning.engines import ValidationResultStatus as Status
from unified_planning.model import Problem
from unified_planning.plans import SequentialPlan

from up_cliqueplan import command, quality
from up_cliqueplan.task import Task

_FAILED_STEP = re.compile(r"invalid: step (\d+): ")


def validate(
    executable: str, engine_name: str, problem: Problem, plan: SequentialPlan
) -> ValidationResult:
    """Replay the plan, one action at a time."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        task = Task(problem, folder)
        plan_file = folder / "plan"
        plan_file.write_text(task.write_plan(plan), encoding="utf-8")
        arguments: list[str | Path] = [executable, "validate", "--quiet", *task.files, plan_file]
        with command.start(arguments, folder) as run:
            exit_status = run.wait()
            verdict = run.output()

    logs = [LogMessage(LogLevel.INFO, verdict)]
    if exit_status == 0 and verdict.startswith("valid: "):
        values = {
            metric: value
            for metric in problem.quality_metrics
            if (value := quality.evaluate(metric, problem, plan)) is not None
        }
        return ValidationResult(Status.VALID, engine_name, logs, values or None)
    if exit_status == 1 and (failed := _FAILED_STEP.match(verdict)):
        action = plan.actions[int(failed[1]) - 1]
        reason = Reason.INAPPLICABLE_ACTION
        return ValidationResult(Status.INVALID, engine_name, logs, None, reason, action)
    if exit_status == 1 and verdict.startswith("invalid: the goal "):
        return ValidationResult(Status.INVALID, engine_name, logs, None, Reason.UNSATISFIED_GOALS)
    return unknown(engine_name, f"{run.log}{verdict}no verdict, and exit status {exit_status}\n")


def unknown(engine_name: str, cause: str) -> ValidationResult:
    """Return the result that says why there is no verdict."""
    return ValidationResult(Status.UNKNOWN, engine_name, [LogMessage(LogLevel.ERROR, cause)])
