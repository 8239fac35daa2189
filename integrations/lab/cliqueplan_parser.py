"""Turns a run of `cliqueplan plan --json --stats` into the attributes of Downward Lab.

The command must be named "planner", and start with `WRAPPER`. Lab's own parsers do not fit: they
read statuses by Fast Downward's old table, and count every run that mentions a cost as solved.
"""

import json
import re
import signal
from typing import Any

from downward import outcomes
from lab.parser import Parser
from lab.tools import add_unexplained_error

Properties = dict[str, Any]

RESULT_FILE = "result.json"
# Lab takes any text in run.err for an error, so messages and statistics go to run.log.
WRAPPER = ["sh", "-c", f'exec "$@" 2>&1 >{RESULT_FILE}', "sh"]

SUCCESS, UNSOLVABLE, OUT_OF_TIME, INTERRUPTED = 0, 11, 23, 130
# Besides its rlimit, Lab watches both clocks itself, and then sends SIGTERM and SIGKILL.
STOPPED_BY_LAB = {INTERRUPTED, -signal.SIGTERM, -signal.SIGKILL}


def parse_outcome(driver_log: str, props: Properties) -> None:
    """Classes the run by its exit status, which means what it does in Fast Downward."""
    props.update(coverage=0, unsolvable=0, error="unfinished")
    code = props.get("planner_exit_code")
    if code is None:
        return
    is_late = re.search(r"planner exceeded (CPU|wall-clock) time limit", driver_log)
    if code == -signal.SIGXCPU or (is_late and code in STOPPED_BY_LAB):
        code = OUT_OF_TIME
    # Lab's table has signal N as 256 - N.
    outcome = outcomes.get_outcome(code % 256, use_legacy_exit_codes=False)
    props.update(coverage=int(code == SUCCESS), unsolvable=int(code == UNSOLVABLE))
    props["error"] = outcome.msg
    # Fast Downward's 1 to 3 announce a plan; our 2 is a wrong flag.
    if code in (1, 2, 3):
        props["error"] = f"exitcode-{code}"
    if code in (1, 2, 3) or not outcome.explained:
        add_unexplained_error(props, props["error"])


def parse_result(text: str, props: Properties) -> None:
    """Reads bounds and statistics. Only an answer gets the figures that reports average."""
    is_answer = props["coverage"] or props["unsolvable"]
    try:
        result = json.loads(text)
    except json.JSONDecodeError:
        # A run that a limit ends may have no room or time left to write it.
        if is_answer:
            props.update(coverage=0, unsolvable=0, error="no-result")
            add_unexplained_error(props, f"{RESULT_FILE} holds no result")
        return
    steps = result["steps"]
    props["lower_bound"] = result["lower_bound"]
    if steps is not None:
        props["upper_bound"] = len(steps)
    if props["coverage"]:
        props.update(steps=len(steps), plan_length=sum(map(len, steps)), cost=result["cost"])
        props["proven_shortest"] = int(result["proven_shortest"])
    if is_answer:
        for name, value in result["stats"].items():
            props[name.replace("_seconds", "_time")] = value
        if "raw_memory" in props:
            props["memory"] = props["raw_memory"]


def parse_errors(run_log: str, props: Properties) -> None:
    """Flags the messages that would have been noticed in run.err."""
    for line in re.findall(r"^(?:error\b|thread .* panicked).*", run_log, flags=re.MULTILINE):
        add_unexplained_error(props, line)


def make_parser() -> Parser:
    """The parser for `Experiment.add_parser`."""
    parser = Parser()
    for attribute, pattern, kind in [
        ("node", r"node: (.+)\n", str),
        ("planner_exit_code", r"planner exit code: (.+)\n", int),
        ("planner_wall_clock_time", r"planner wall-clock time: (.+)s", float),
    ]:
        parser.add_pattern(attribute, pattern, type=kind, file="driver.log", required=True)
    parser.add_pattern("raw_memory", r"^Peak memory: (\d+) KB$", flags="M")
    parser.add_function(parse_outcome, file="driver.log")
    parser.add_function(parse_result, file=RESULT_FILE)
    parser.add_function(parse_errors)
    return parser
