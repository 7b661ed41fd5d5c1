"""The `simulate` command."""

import argparse
import sys
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from engine.analysis.run_time import LONG_JOB_SECONDS
from engine.cli.outputs import check_outputs
from engine.cli.summary import table_as_text
from engine.inference.runner import usable_cores
from engine.report.elements.formats import duration
from engine.simulation.checkpoint import Checkpoint
from engine.simulation.plan import PAPER_PLAN, TUNINGS, Plan
from engine.simulation.scenarios import SCENARIOS
from engine.simulation.study import Study, run_study, seconds_left
from engine.simulation.suites import SUITE_OF, SUITES
from engine.simulation.summary import OVERVIEW, study_tables, write_study
from engine.support.errors import InputError
from engine.support.monitor import Monitor, Progress


def add_simulate_command(commands: Any) -> None:
    summary = "measure the tests' size and power on artificial data"
    parser = commands.add_parser("simulate", help=summary, description=f"M{summary[1:]}.")
    # Each of these is named after a field of Plan.
    add = parser.add_argument_group("the plan", argument_default=argparse.SUPPRESS).add_argument
    add("--scenarios", nargs="+", metavar="NAME", help=f"from {' '.join(SCENARIOS)}; default: all")
    add(
        "--designs",
        nargs="+",
        metavar="NAME",
        help=f"measure on these instead: {' '.join(SUITES)}, or from {' '.join(SUITE_OF)}",
    )
    add("--sizes", nargs="+", type=int, metavar="N", help="rows after the intervention; default: 200 500 1000")
    add("--bandwidths", dest="tunings", nargs="+", choices=TUNINGS, help="the defaults, or the paper's with its blocks")
    add("--samples", type=int, help="for each scenario and size; default: 1000")
    add("--draws", type=int, help="for each test; default: 99")
    add("--level", type=float, help="default: 0.05")
    add("--seed", type=int, help="default: 1")
    parser.add_argument("--paper", action="store_true", help="start from the plan of the paper's full table")
    parser.add_argument(
        "--checkpoint", type=Path, metavar="FILE", help="keep finished samples here, and resume from it"
    )
    parser.add_argument("--workers", type=int, metavar="COUNT", help="processes on this computer; default: all cores")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    parser.add_argument("--report", type=Path, metavar="OUT.xlsx", help="write the tables to a workbook")
    parser.set_defaults(handler=_simulate)


def _simulate(args: argparse.Namespace) -> int:
    given = {field.name: getattr(args, field.name) for field in fields(Plan) if hasattr(args, field.name)}
    changes: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value for name, value in given.items()
    }
    if "designs" in changes:
        changes["designs"] = tuple(
            name for word in changes["designs"] for name in (SUITES[word].titles if word in SUITES else [word])
        )
        changes.setdefault("scenarios", ())
    plan = replace(PAPER_PLAN if args.paper else Plan(), **changes)
    if args.workers is not None and args.workers < 1:
        raise InputError(f"--workers is {args.workers}. Give 1 or more.")
    check_outputs({"--checkpoint": args.checkpoint, "--report": args.report}, reports=(".xlsx",))
    checkpoint = Checkpoint(args.checkpoint)
    seconds = seconds_left(plan, checkpoint) / (args.workers or usable_cores())
    if seconds > LONG_JOB_SECONDS and not args.scheduler:
        advice = "The same command resumes it." if args.checkpoint else "With --checkpoint FILE it could be resumed."
        print(f"This will take about {duration(seconds)}. Ctrl+C stops it. {advice}", file=sys.stderr, flush=True)
    try:
        study = run_study(plan, checkpoint, Monitor(_show_progress), args.workers, args.scheduler)
    except KeyboardInterrupt:
        _publish(Study.so_far(plan, checkpoint), args.report)
        raise
    _publish(study, args.report)
    return 0


def _show_progress(progress: Progress) -> None:
    if sys.stderr.isatty():
        print(f"{progress.fraction:.0%}, {duration(progress.seconds_left or 0)} left   ", end="\r", file=sys.stderr)


def _publish(study: Study, report: Path | None) -> None:
    try:
        print(*(table_as_text(table) for name, table in study_tables(study).items() if name != OVERVIEW), sep="\n\n")
    finally:  # a closed pipe must not cost the workbook
        if report:
            write_study(study, report)
