"""Reads what `cliqueplan plan` writes: the report of `--json`, and the plan file."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

JSON_VERSION = 1
# No status of the command: that of a plan from a run that goes on.
INTERMEDIATE = "intermediate"

_FIGURES_IN_COMMENTS = {
    "cost": re.compile(r"^; cost = (\S+)", re.MULTILINE),
    "lower_bound": re.compile(r"^; not proven shortest: the lower bound is (\d+)"),
}


@dataclass(frozen=True)
class Report:
    """What a run has to say, at its end or on its way."""

    status: str
    log: str
    steps: list[list[str]] | None = None
    figures: dict[str, str] = field(default_factory=dict)


def parse_json(output: str, log: str, exit_status: int) -> Report:
    """Read the report of a run that has ended."""
    try:
        fields = json.loads(output)
    except ValueError:
        fields = None
    if not isinstance(fields, dict):
        return Report("internal_error", f"{log}no report, and exit status {exit_status}\n")
    if (version := fields.get("version")) != JSON_VERSION:
        complaint = f"the report has version {version}, but this package reads {JSON_VERSION}\n"
        return Report("internal_error", log + complaint)
    figures = {**(fields["stats"] or {}), **{key: fields[key] for key in ("cost", "lower_bound")}}
    texts = {key: str(value) for key, value in figures.items() if value is not None}
    return Report(fields["status"], log, fields["steps"], texts)


class PlanFile:
    """The file that the planner replaces, whole, with each better plan."""

    def __init__(self, path: Path) -> None:
        """The file need not be there yet."""
        self._path = path
        self._text = ""
        self._fewest_steps: int | None = None

    def improvement(self) -> Report | None:
        """Return the plan if it has fewer steps than each that was returned before."""
        try:
            text = self._path.read_text(encoding="utf-8")
        except FileNotFoundError:
            return None
        if text == self._text:
            return None
        self._text = text
        steps: list[list[str]] = []
        for line in text.splitlines():
            if line.startswith("; step "):
                steps.append([])
            elif line.startswith("("):
                steps[-1].append(line)
        if self._fewest_steps is not None and len(steps) >= self._fewest_steps:
            return None
        self._fewest_steps = len(steps)
        # A plan that states no bound is proven shortest.
        figures = {"lower_bound": str(len(steps))}
        for key, pattern in _FIGURES_IN_COMMENTS.items():
            if found := pattern.search(text):
                figures[key] = found[1]
        return Report(INTERMEDIATE, "", steps, figures)
