import pytest

from crankpin.app.window import MainWindow
from driving import Driver


@pytest.fixture
def start(qtbot):
    """Starts the window as the program does, on this test's library."""
    windows = []

    def started():
        windows.append(window := MainWindow())
        window.show()
        window.activateWindow()
        return Driver(qtbot, window).settle()

    yield started
    for window in windows:
        window.document.storage._drafts.clear()
        window.close()
        window.deleteLater()


@pytest.fixture
def user(start):
    return start()
