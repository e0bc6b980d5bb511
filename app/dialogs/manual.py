"""The manual, read offline from the pages that ship with the program."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from ...resources import FOLDER
from ...widgets.parts import column, row

PAGES = FOLDER.parent / "docs"
_ORDER = (
    "guide",
    "window",
    "files",
    "commands",
    "python",
    "method",
    "validation",
    "performance",
    "installing",
    "architecture",
)
_PICTURE_WIDTH = 760


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        path = PAGES / "pictures" / QUrl(name).fileName()
        if path.suffix != ".png":
            return super().loadResource(kind, name)
        image = QImage(str(path))
        ratio = min(self.devicePixelRatioF(), max(image.width() / _PICTURE_WIDTH, 1))
        image = image.scaledToWidth(
            min(int(_PICTURE_WIDTH * ratio), image.width()), Qt.TransformationMode.SmoothTransformation
        )
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Crankpin manual")
        self.contents, self.browser, search = (
            QListWidget(),
            _Browser(openLinks=False),
            QLineEdit(placeholderText="Find on this page"),
        )
        for widget, name in ((self.contents, "Pages"), (self.browser, "Manual"), (search, "Find on this page")):
            widget.setAccessibleName(name)
        for widget in (self.contents, search):
            widget.setFixedWidth(190)
        self.contents.addItems(
            [(PAGES / f"{name}.md").read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for name in _ORDER]
        )
        self.contents.currentRowChanged.connect(
            lambda number: self.browser.setSource(QUrl.fromLocalFile(PAGES / f"{_ORDER[number]}.md"))
        )
        self.browser.anchorClicked.connect(self._follow)
        search.returnPressed.connect(lambda: self._find(search.text()))
        self.setLayout(row(column(search, self.contents), self.browser, margin=6))
        self.resize(1030, 680)
        self.contents.setCurrentRow(0)

    def _find(self, text: str) -> None:
        if not self.browser.find(text):
            self.browser.moveCursor(self.browser.textCursor().MoveOperation.Start)
            self.browser.find(text)

    def _follow(self, url: QUrl) -> None:
        if (name := url.fileName().removesuffix(".md")) in _ORDER:
            self.contents.setCurrentRow(_ORDER.index(name))
        elif url.scheme().startswith("http"):
            QDesktopServices.openUrl(url)
