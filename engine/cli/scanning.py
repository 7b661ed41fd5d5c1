"""The `scan` command."""

import argparse
from dataclasses import replace
from typing import Any

from engine.analysis.scanning import Scan, scan
from engine.cli.announcing import announcer
from engine.cli.outputs import check_outputs
from engine.cli.running import add_shared_arguments, project_from_arguments
from engine.cli.summary import table_as_text
from engine.project.store import save_project
from engine.report.render.as_json import write_json
from engine.report.render.writers import writer_for
from engine.report.topics.dating.candidates import by_chance_table
from engine.report.topics.dating.scan import breaks_table, scan_details, scan_headline, scan_report
from engine.report.topics.dating.scan_json import scan_json
from engine.support.direction import isolated
from engine.support.flags import with_flags
from engine.support.monitor import Monitor
from engine.support.notices import Notice


def add_scan_command(commands: Any) -> None:
    parser = commands.add_parser(
        "scan",
        help="search for the dates of breaks",
        description="Searches the sample with no date given. An option left out is automatic.",
    )
    add_shared_arguments(parser)
    parser.set_defaults(handler=_scan)


def _scan(args: argparse.Namespace) -> int:
    check_outputs({"--report": args.report, "--json": args.json, "--save": args.save}, args.files)
    project = project_from_arguments(args, needs_date=False)
    found = project.scan
    if found is None or not found.is_for(project.settings) or args.recompute:
        found = scan(project.table, project.settings, announcer(0))
    if args.save:
        save_project(replace(project, scan=found), args.save)
    if args.json:
        write_json(scan_json(found), args.json)
    if args.report:
        writer_for(args.report)(scan_report(found), args.report, Monitor())
    print(isolated(_summary(found)))
    return 0


def _summary(found: Scan) -> str:
    tables = [table_as_text(table) for table in (breaks_table(found), by_chance_table(found)) if table]
    aim = "learn how much changed" if found.breaks else "study the first of them"
    advice = Notice(f"To {aim}, give these options to run.", remedy=found.remedy(*found.breaks or found.candidates[:1]))
    return "\n\n".join(["\n".join([scan_headline(found), *scan_details(found)]), *tables, with_flags(advice)])
