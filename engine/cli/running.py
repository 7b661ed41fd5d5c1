"""The `run` command."""

import argparse
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from engine.analysis.run import run_analysis
from engine.analysis.run_time import run_time
from engine.analysis.sensitivity import with_sensitivity
from engine.cli.announcing import announcer
from engine.cli.outputs import check_outputs
from engine.cli.reading import add_import_arguments, table_from_arguments
from engine.cli.summary import summary
from engine.data.options import ImportOptions
from engine.data.sample import make_sample
from engine.project.project import Project
from engine.project.store import SUFFIX, is_project, open_project, save_project
from engine.report.contents import as_dict, report_of
from engine.report.render.as_json import write_json
from engine.report.render.writers import writer_for
from engine.report.topics.dating.scan import with_search
from engine.settings import BLOCK_SCHEMES, DETERMINISTIC_CASES, KERNELS, LAG_CRITERIA, METHODS, Settings
from engine.support.direction import isolated
from engine.support.errors import InputError
from engine.support.monitor import Monitor


def add_run_command(commands: Any) -> None:
    parser = commands.add_parser(
        "run", help="analyse files or a project", description="Prints the answer. An option left out is automatic."
    )
    add = _settings_group(parser, "the dates")
    add("--date", help="the intervention: rows on or before it are the baseline (2022-02-24, 2010-12, 2008Q3)")
    add("--later-dates", nargs="+", metavar="DATE", help="further changes: each date ends a regime")
    add("--date-estimated", action="store_true", help="the dates come from a scan, which the p-value must allow for")
    add = _settings_group(parser, "the effect")
    add("--affected", metavar="NAME", help="the series on which it is measured; default: the first")
    add("--until", metavar="DATE", help="the last period of the event; default: the next date, or the end")
    add("--units", metavar="TEXT", help="of the affected series, such as points or 'dollars a barrel'")
    add_shared_arguments(parser)
    add = _settings_group(parser, "the paths and the tests")
    add("--bandwidth", type=float, metavar="H", help="h, as a share of the period after the intervention")
    add("--kernel", choices=KERNELS, help="default: gaussian")
    add("--grid", type=int, metavar="M", help="the number of points on the paths")
    add("--smooth-bandwidth", type=float, metavar="H", help="h_smo of the published smoothness test")
    add("--smooth-kernel", choices=KERNELS, help="default: epanechnikov")
    add("--break-bandwidth", type=float, metavar="H", help="the half-width of the calibrated smoothness test")
    add("--method", choices=METHODS, help="default: both")
    add("--block-length", type=int, metavar="L", help="for the published tests")
    add("--block-scheme", choices=BLOCK_SCHEMES, help="default: moving")
    add("--no-bands", dest="bands", action="store_false", help="leave out the confidence bands")
    add("--classical", action="store_true", help="also run the classical tests that referees ask for")
    add("--single-equation", action="store_true", help="also make the table of ARDL, DOLS, FMOLS and the bounds test")
    parser.add_argument("--sensitivity", action="store_true", help="also try other bandwidths and lag orders")
    parser.set_defaults(handler=_run)


def add_shared_arguments(parser: argparse.ArgumentParser) -> None:
    """Those of `run`, `scan` and `compare`."""
    parser.add_argument("files", nargs="+", metavar="FILE", help=f"data files, joined on their dates, or one {SUFFIX}")
    add = _settings_group(parser, "the sample, the model and the draws")
    add("--series", nargs="+", metavar="NAME", help="default: all")
    add("--log", action="store_true", help="take logs of all the series")
    add("--log-series", dest="log", nargs="+", metavar="NAME", help="take logs of these only")
    add("--start", metavar="DATE", help="the first period of the sample")
    add("--end", metavar="DATE", help="the last period of the sample")
    add("--lags", type=int, metavar="K", help="the order of the VAR in levels")
    add("--lag-criterion", choices=LAG_CRITERIA, help="default: aic")
    add("--rank", type=int, metavar="R", help="the number of long-run relations")
    add("--deterministic", choices=DETERMINISTIC_CASES, help="default: constant, as in the paper")
    add("--seasonal", action="store_true", help="add centred seasonal dummies")
    add("--exogenous", nargs="+", metavar="NAME", help="columns that enter every equation")
    add("--dummies", nargs="+", metavar="PERIOD", help="each is 1 in a period (2020-04) or a span (2020-03..2020-06)")
    add("--normalise-on", nargs="+", metavar="NAME", help="the r series on which β is normalised")
    add("--relation", action="append", metavar="WEIGHTS", help="a known β, such as 1,-1; repeat it for several")
    add("--draws", type=int, metavar="B", help="default: 999")
    add("--seed", type=int, metavar="S", help="default: 1")
    add("--level", type=float, help="default: 0.05")
    add("--band-coverage", type=float, metavar="SHARE", help="default: 0.9")
    parser.add_argument("--recompute", action="store_true", help="compute a project anew, though it holds results")
    parser.add_argument("--report", type=Path, metavar="OUT.xlsx", help="write the workbook, or OUT.docx for Word")
    parser.add_argument("--full-report", action="store_true", help="add every chart, check and draw to the report")
    parser.add_argument("--json", type=Path, metavar="OUT.json", help="write the numbers")
    parser.add_argument("--save", type=Path, metavar=f"OUT{SUFFIX}", help="write a project")
    add_import_arguments(parser)


def _settings_group(parser: argparse.ArgumentParser, title: str) -> Callable[..., object]:
    """Each option is named after a field of Settings, and is absent unless given, so that a project keeps its own."""
    return parser.add_argument_group(title, argument_default=argparse.SUPPRESS).add_argument


def _run(args: argparse.Namespace) -> int:
    check_outputs({"--report": args.report, "--json": args.json, "--save": args.save}, args.files)
    if args.full_report and not args.report:
        raise InputError("--full-report says what a report holds, but no report is asked for. Add --report OUT.xlsx.")
    project = project_from_arguments(args)
    results, monitor = project.results, None
    # --recompute must not drop a sensitivity check that the project holds.
    sensitive = args.sensitivity or bool(results and results.sensitivity and results.settings == project.settings)
    if results is None or results.settings != project.settings or args.recompute:
        ahead = run_time(make_sample(project.table, project.settings), project.settings)
        monitor = announcer(ahead.run + ahead.sensitivity * sensitive)
        results = run_analysis(project.table, project.settings, monitor)
    if sensitive and not results.sensitivity:
        results = with_sensitivity(
            project.table, results, monitor or announcer(run_time(results.sample, results.chosen).sensitivity)
        )
    if args.save:
        save_project(replace(project, results=results), args.save)
    if args.json:
        write_json(as_dict(results), args.json)
    if args.report:
        report = with_search(report_of(results, args.full_report), project.scan, results.settings)
        writer_for(args.report)(report, args.report, Monitor())
    print(isolated(summary(results)))
    return 0


def project_from_arguments(args: argparse.Namespace, needs_date: bool = True) -> Project:
    given = {field.name: getattr(args, field.name) for field in fields(Settings) if hasattr(args, field.name)}
    if any(map(is_project, args.files)):
        import_flags = [*(field.name for field in fields(ImportOptions)), "mixed", "rename"]
        if len(args.files) > 1 or any(getattr(args, name) for name in import_flags):
            raise InputError("A project holds its data as already read. Give it alone, without import options.")
        project = open_project(args.files[0])
        if "date" in given and given["date"] != project.settings.date:
            given.setdefault("date_estimated", False)  # the mark belongs to the project's own date
        return replace(project, settings=replace(project.settings, **given))
    if needs_date and "date" not in given:
        raise InputError(
            "The intervention date is missing. Give it with --date, as in --date 2022-02-24, or let the command scan "
            "find one."
        )
    settings = Settings(**{"date": "", **given})
    table, choices = table_from_arguments(args)
    return Project(table, settings, choices)
