"""The tab of the single-equation table, under the lines that read it."""

from engine.analysis.results import Results
from engine.report.topics.single_equation.sentences import agreement, readings, refusals
from engine.report.topics.single_equation.table import single_equation_table
from engine.support.notices import Remedy
from gui.pages.page import Workspace
from gui.widgets.basics import Banner, Bullets, Column, button
from gui.widgets.options import Options
from gui.widgets.tables import TableCard

_OFFER = (
    "Applied papers print ARDL, DOLS and FMOLS, with pass-through, the bounds test, who leads and asymmetry. This "
    "table has them before and after, for the affected series. It does not change the answer."
)


class SingleEquationTab(Column):
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._shown = workspace, tuple[object, ...]()
        self.start = button(
            "Make the table",
            "Run the analysis with this table as well.",
            lambda: workspace.apply_and_run(Remedy.of("", single_equation=True)),
            "primary",
        )
        self.offer, self.refusals = Banner("note", self.start), Banner("caution")
        self.lines, self.table = Bullets("What it shows"), TableCard(whole=True)
        self.options = Options(workspace.document)
        self.options.check("single_equation", "Include this table in every run", "It then reaches the report as well.")
        super().__init__(self.offer, self.refusals, self.lines, self.table, self.options)

    def show_results(self, results: Results | None) -> None:
        """Cheap while the table stays the same."""
        found = results.single_equation if results else None
        running, wanted = self._workspace.computations.running, self._workspace.document.settings.single_equation
        self.offer.say("" if found else "The table comes last in the run." if running and wanted else _OFFER)
        self.start.setVisible(not running)
        self.options.show_settings()
        self.options.setVisible(wanted)
        if self._shown == (found,):
            return
        self._shown = (found,)
        self.refusals.say("\n".join(refusals(results, found)) if results and found else "")
        self.lines.say([agreement(results, found).sentence, *readings(results, found)] if results and found else [])
        self.table.show_table(single_equation_table(results, found) if results and found else None)
