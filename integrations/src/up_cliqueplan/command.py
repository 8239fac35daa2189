"""Runs `cliqueplan plan --json`: arguments in, its report out."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import IO

JSON_VERSION = 1


@dataclass(frozen=True)
class Report:
    """What one run printed."""

    status: str
    log: str
    steps: list[list[str]] | None = None
    figures: dict[str, str] = field(default_factory=dict)


def find_executable(executable: str | os.PathLike[str] | None) -> str:
    """Return the given binary, or else that of `$CLIQUEPLAN`, or else the one on the path."""
    name = os.fspath(executable or os.environ.get("CLIQUEPLAN") or "cliqueplan")
    found = shutil.which(name)
    if found is None:
        raise FileNotFoundError(
            f"cannot run {name!r}: install cliqueplan, or set CLIQUEPLAN to its binary"
        )
    return found


def run(command: Sequence[str], output_stream: IO[str] | None) -> Report:
    """Run the planner, and copy its messages to `output_stream` as they come."""
    lines = []
    # The result goes to a file, so that a long plan cannot fill a pipe that nobody reads yet.
    with (
        tempfile.TemporaryFile() as result,
        subprocess.Popen(
            command, stdout=result, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        ) as process,
    ):
        try:
            for line in process.stderr or ():
                lines.append(line)
                if output_stream is not None:
                    output_stream.write(line)
            exit_status = process.wait()
        finally:
            process.kill()
        result.seek(0)
        return _parse(result.read(), "".join(lines), exit_status)


def _parse(output: bytes, log: str, exit_status: int) -> Report:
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
