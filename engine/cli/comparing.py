"""The `compare` command."""

import argparse
import sys
import textwrap
from dataclasses import replace
from pathlib import Path
from typing import Any

from engine.batch.checkpoint import FinishedRows
from engine.batch.run import compare
from engine.cli.announcing import announcer
from engine.cli.outputs import check_outputs
from engine.cli.running import add_shared_arguments, project_from_arguments
from engine.cli.summary import table_as_text
from engine.comparison.keys import matching, with_key
from engine.comparison.own_dates import read_own_dates
from engine.comparison.plan import Pairing, check_count, common_settings, with_present_names
from engine.comparison.results import Comparison
from engine.data.preparing import Preparation, prepared
from engine.project.project import Project
from engine.project.store import is_project, save_project
from engine.report.render.as_json import write_json
from engine.report.render.writers import writer_for
from engine.report.topics.comparison import comparison_report, sentences
from engine.report.topics.comparison.numbers import comparison_json
from engine.report.topics.comparison.tables import effects_table, relations_table
from engine.report.topics.comparison.view import ComparisonView
from engine.support.direction import isolated
from engine.support.errors import InputError
from engine.support.flags import with_flags
from engine.support.monitor import Monitor
from engine.support.wording import listed


def add_compare_command(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="analyse many pairs at once",
        description="Prints one row a pair, and counts that allow for their number. An option left out is automatic.",
    )
    group = parser.add_argument_group("the pairs")
    way = group.add_mutually_exclusive_group()
    way.add_argument("--against", metavar="NAME", help="compare each series with this benchmark")
    way.add_argument("--all-pairs", action="store_true", help="compare each series with every later one")
    group.add_argument("--matching", metavar="WORDS", help="only series whose names have all these words")
    group.add_argument("--dates-from", type=Path, metavar="FILE", help="names, and beside each a date of its own")
    add = parser.add_argument_group("the effect", argument_default=argparse.SUPPRESS).add_argument
    add("--date", help="the intervention: rows on or before it are the baseline")
    add("--until", metavar="DATE", help="the last period of the event; default: the end")
    add("--units", metavar="TEXT", help="of the series, such as points")
    add_shared_arguments(parser)
    add = parser.add_argument_group("where it runs").add_argument
    add("--checkpoint", type=Path, metavar="FILE", help="keep finished pairs here, and resume from it")
    add("--workers", type=int, metavar="COUNT", help="processes on this computer; default: its cores, up to 4")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    parser.set_defaults(handler=_compare)


def _compare(args: argparse.Namespace) -> int:
    outputs = {"--report": args.report, "--json": args.json, "--save": args.save, "--checkpoint": args.checkpoint}
    check_outputs(outputs, [*args.files, *filter(None, [args.dates_from])])
    if args.workers is not None and args.workers < 1:
        raise InputError(f"--workers is {args.workers}. Give 1 or more.")
    project = _project(args)
    assert project.pairing
    found = project.comparison
    if found is None or not found.is_for(project.settings, project.pairing) or args.recompute:
        elsewhere = FinishedRows(args.checkpoint), args.workers, args.scheduler
        try:
            found = compare(project.table, project.settings, project.pairing, announcer(0), *elsewhere)
        except KeyboardInterrupt:
            if args.checkpoint:
                print("The finished pairs are kept, and the same command resumes.", file=sys.stderr)
            raise
    if not found.analysed and (first := found.rows[0]).refusal:
        pair = f"{first.pair.series} against {first.pair.against}"
        raise InputError(f"No pair could be analysed. Of {pair}: {with_flags(first.refusal)}")
    if args.save:
        save_project(replace(project, comparison=found), args.save)
    if args.json:
        write_json(comparison_json(found), args.json)
    if args.report:
        writer_for(args.report)(comparison_report(found), args.report, Monitor())
    print(isolated(_summary(found)))
    return 0


def _project(args: argparse.Namespace) -> Project:
    """With the pairs that the options name. A project's own choices stand where none is given."""
    chosen = vars(args).pop("series", None)  # they are the comparison's, and not those of the project's one study
    project = project_from_arguments(args, needs_date=False)
    if project.set_aside:  # saved while one pair was open
        project = _with_given(project.with_its_own_study(), args)
    _check_options(args, project)
    table, earlier = prepared(project.table, Preparation.of(project.settings)), project.pairing
    if not (earlier or args.against is not None or args.all_pairs):
        raise InputError("Say which pairs to compare: --against NAME for one benchmark, or --all-pairs.")
    series = chosen or (earlier.series if earlier and not args.matching else table.names)
    if args.matching and not (series := matching(series, args.matching)):
        raise InputError(f"No series has all of '{args.matching}' in its name. The command read lists the names.")
    against = None if args.all_pairs else earlier.against if earlier and args.against is None else args.against
    if against and against not in table.names and (keyed := with_key(series, against)):
        if len(keyed) > 1:
            raise InputError(f"{against} is part of {len(keyed):,} names: {listed(keyed, most=3)}. Give one in full.")
        against = keyed[0]
    pairing = replace(earlier or Pairing(), series=tuple(series), against=against)
    if hasattr(args, "relation"):
        pairing = replace(pairing, one_for_one=False)
    settings, pairing = with_present_names(project.table, project.settings, pairing)
    check_count(pairing)
    if args.dates_from:
        pairing = replace(pairing, own_dates=read_own_dates(args.dates_from, table, pairing))
    if not (settings.series or is_project(args.files[0])):  # so that a saved project opens on a study that can run
        others = [name for name in pairing.series if name != pairing.against]
        settings = replace(settings, series=(others[0], pairing.against or others[1]))
    return replace(project, settings=settings, pairing=pairing)


def _with_given(project: Project, args: argparse.Namespace) -> Project:
    given = {name: getattr(args, name) for name in vars(project.settings) if hasattr(args, name)}
    return replace(project, settings=replace(project.settings, **given))


def _check_options(args: argparse.Namespace, project: Project) -> None:
    """What no pair could use is refused, and not passed over."""
    if hasattr(args, "normalise_on"):
        raise InputError("Each pair is solved for its own first series. Leave out --normalise-on.")
    if getattr(args, "rank", None) is not None:
        raise InputError("A pair has one relation at most. Leave out --rank, or give known weights with --relation.")
    if hasattr(args, "relation") and not common_settings(project.settings).relation:
        raise InputError("A pair has one relation, of two weights. Give it as --relation 1,-1.")


def _summary(comparison: Comparison) -> str:
    view = ComparisonView(comparison)

    def bullet(text: str) -> str:
        return textwrap.fill(text, 100, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False)

    opening = [sentences.headline(view), sentences.further_counts(view)]
    refusals = [bullet(f"{view.label(row)}: {with_flags(row.refusal)}") for row in view.rows if row.refusal]
    paragraphs = [
        "\n".join([*opening, *(bullet(with_flags(notice)) for notice in sentences.comparison_doubts(view))]),
        table_as_text(effects_table(view)),
        table_as_text(relations_table(view)),
        "\n".join(["Not analysed", *refusals]) * bool(refusals),
        f"{sentences.about_the_data(view)} {sentences.condition_sentence(view)}",
    ]
    return "\n\n".join(filter(None, paragraphs))
