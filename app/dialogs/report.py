"""Making the report while a progress dialog shows."""

from PySide6.QtWidgets import QProgressDialog, QWidget

from ...core.formats.spreadsheet import xlsx_bytes
from ...core.formats.workbook import report_pages
from ...core.sheets.report import Report, report
from ...core.sheets.scene import Scene
from ..worker import Job, Worker


def export_report(parent: QWidget, scene: Scene, suffix: str) -> bytes | None:
    """The file's content, or None if the user cancels."""
    dialog = QProgressDialog("Working out the report…", "Cancel", 0, 0, parent)
    worker, outcome = Worker(dialog), list[Report | Exception]()

    def end(result: Report | Exception) -> None:
        outcome.append(result)
        dialog.accept()

    worker.submit(Job(lambda: report(scene, with_curve=True), end, end))
    dialog.exec()
    worker.stop()
    dialog.deleteLater()
    if not outcome:
        return None
    if isinstance(content := outcome[0], Exception):
        raise content
    if suffix == ".xlsx":
        return xlsx_bytes(report_pages(content, scene))
    from ...widgets.report_pdf import report_pdf

    return report_pdf(content, scene.units)
