"""The pages by name. Each is imported when it is first wanted, since the charts' library is slow to load."""

from gui.pages.page import Page, Workspace


def build_page(name: str, workspace: Workspace) -> Page:
    match name:
        case "start":
            from gui.pages.start import StartPage

            return StartPage(workspace)
        case "data":
            from gui.pages.data import DataPage

            return DataPage(workspace)
        case "baseline":
            from gui.pages.baseline import BaselinePage

            return BaselinePage(workspace)
        case "paths":
            from gui.pages.paths import PathsPage

            return PathsPage(workspace)
        case "report":
            from gui.pages.report import ReportPage

            return ReportPage(workspace)
        case "compare":
            from gui.comparing.page import ComparePage

            return ComparePage(workspace)
        case "simulation":
            from gui.pages.simulation import SimulationPage

            return SimulationPage(workspace)
    raise KeyError(name)
