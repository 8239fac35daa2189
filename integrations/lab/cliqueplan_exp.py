#!/usr/bin/env python3
"""An experiment for Downward Lab. Copy it together with its parser, and edit the constants."""

import os
import shutil
import sys
from pathlib import Path

from cliqueplan_parser import WRAPPER, make_parser
from downward import suites
from downward.reports.absolute import AbsoluteReport
from lab.environments import LocalEnvironment
from lab.experiment import Experiment
from lab.reports import Attribute, geometric_mean

# Domains or tasks, such as "gripper" and "depot:p01.pddl". Without any, every domain is taken.
SUITE: list[str] = []
CONFIGS = {
    "shortest": [],
    "best": ["--accept", "best"],
    "first": ["--accept", "first"],
}
# Lab limits processor time, which all threads spend together.
THREADS = 1
TIME_LIMIT = 60  # seconds of processor time
WALL_TIME_LIMIT = None  # seconds; Lab's default is 1.5 times the above, and at least 30
MEMORY_LIMIT = 3584  # MiB of address space
ENVIRONMENT = LocalEnvironment(processes=max(1, (os.cpu_count() or 1) // THREADS))

ATTRIBUTES = [
    "coverage",
    "unsolvable",
    "error",
    "cost",
    "plan_length",
    "steps",
    Attribute("proven_shortest", absolute=True, min_wins=False),
    Attribute("lower_bound", min_wins=False),
    "upper_bound",
    "total_time",
    Attribute("ground_time", function=geometric_mean, digits=4),
    "memory",
]


def find_tasks() -> list[suites.Task]:
    """The tasks of `SUITE`, in the folder of domains that $DOWNWARD_BENCHMARKS names."""
    folder = os.environ.get("DOWNWARD_BENCHMARKS")
    if not folder or not Path(folder).is_dir():
        sys.exit("error: set DOWNWARD_BENCHMARKS to a folder that holds a folder for each domain")
    benchmarks = Path(folder).resolve()
    domains = sorted({file.parent.name for file in benchmarks.glob("*/*.pddl")})
    return list(suites.build_suite(benchmarks, SUITE or domains))


def add_run(experiment: Experiment, algorithm: str, task: suites.Task) -> None:
    """Adds the run of one configuration on one task."""
    flags = ["--threads", str(THREADS), *CONFIGS[algorithm]]
    run = experiment.add_run()
    run.add_resource("domain", task.domain_file, "domain.pddl", symlink=True)
    run.add_resource("problem", task.problem_file, "problem.pddl", symlink=True)
    run.add_command(
        "planner",
        [*WRAPPER, "{cliqueplan}", "plan", "{domain}", "{problem}", "--json", "--stats", *flags],
        time_limit=TIME_LIMIT,
        wall_time_limit=WALL_TIME_LIMIT,
        memory_limit=MEMORY_LIMIT,
    )
    run.set_property("id", [algorithm, task.domain, task.problem])
    run.set_property("algorithm", algorithm)
    run.set_property("domain", task.domain)
    run.set_property("problem", task.problem)
    run.set_property("flags", flags)
    run.set_property("time_limit", TIME_LIMIT)
    run.set_property("memory_limit", MEMORY_LIMIT)


def main() -> None:
    """Runs the steps that the command line names."""
    binary = shutil.which(os.environ.get("CLIQUEPLAN", "cliqueplan"))
    if binary is None:
        sys.exit("error: put cliqueplan on PATH, or set CLIQUEPLAN to its path")
    experiment = Experiment(environment=ENVIRONMENT)
    # A copy, so that a rebuild cannot change the planner in mid-experiment.
    experiment.add_resource("cliqueplan", binary, "cliqueplan")
    experiment.add_parser(make_parser())
    for task in find_tasks():
        for algorithm in CONFIGS:
            add_run(experiment, algorithm, task)

    experiment.add_step("build", experiment.build)
    experiment.add_step("start", experiment.start_runs)
    experiment.add_step("parse", experiment.parse)
    experiment.add_fetcher(name="fetch")
    report = AbsoluteReport(attributes=ATTRIBUTES, filter_algorithm=list(CONFIGS))
    # In place of Fast Downward's revisions and options.
    report.INFO_ATTRIBUTES = ["flags", "time_limit", "memory_limit"]
    experiment.add_report(report, name="report")
    experiment.run_steps()


if __name__ == "__main__":
    main()
