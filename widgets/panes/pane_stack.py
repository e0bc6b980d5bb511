"""The tabs, the views under each, the controls and the read-out. A view is built when first shown."""

import math

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QSizePolicy, QStackedLayout, QTabBar, QToolButton, QWidget

from ...core.errors import InputError, quoted, suggestion
from ..controls import ControlBar
from ..parts import boxed, column, label, row
from .registry import PANES
from .view import View


class PaneStack(QWidget):
    view_created = Signal(object)
    view_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tabs, self.controls, self.read_out = (
            QTabBar(expanding=False, drawBase=False, usesScrollButtons=False),
            ControlBar(),
            label(muted=True),
        )
        self.tabs.setAccessibleName("Panes")
        self.read_out.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._views: dict[tuple[str, int], View] = {}
        self._chosen = dict.fromkeys(PANES, 0)
        self._stack, self._group, switches = QStackedLayout(), QButtonGroup(self), []
        for name in PANES:
            self.tabs.addTab(name)
        for number in range(max(map(len, PANES.values()))):
            switches.append(QToolButton(autoRaise=True))
            switches[-1].setCheckable(True)
            self._group.addButton(switches[-1], number)
        self.tabs.currentChanged.connect(self._switch)
        self._group.idClicked.connect(self._choose)
        (top := row(self.tabs, *switches, None)).setSpacing(2)
        top.insertSpacing(1, 24)
        self.navigation = boxed(top)  # for the window to put where nothing moves it
        layout = column(self.controls, self._stack)
        layout.setSpacing(0)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @property
    def pane(self) -> str:
        return list(PANES)[self.tabs.currentIndex()]

    @property
    def address(self) -> str:
        return f"{self.pane}/{self.view.plan.name}"

    @property
    def view(self) -> View:
        key = (self.pane, self._chosen[self.pane])
        if key not in self._views:
            plan = PANES[key[0]][key[1]]
            view = self._views[key] = (plan.widget or View)(plan)
            self._stack.addWidget(view)
            view.read_out.connect(self.read_out.setText)
            self.view_created.emit(view)
        return self._views[key]

    def go_to(self, address: str) -> None:
        """Such as `Adhesion` or `Curves/Cost`."""
        places = {
            f"{pane}/{plan.name}".lower(): (pane, n) for pane, plans in PANES.items() for n, plan in enumerate(plans)
        }
        places["run/speed and margin"] = places["run/speed and grip"]  # its name in a release
        places |= {pane.lower(): (pane, self._chosen[pane]) for pane in PANES}
        if address.lower() not in places:
            raise InputError(f"there is no pane {quoted(address)}{suggestion(address, places)}", "--pane")
        pane, self._chosen[pane] = places[address.lower()]
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(list(PANES).index(pane))
        self.tabs.blockSignals(False)
        self._switch()

    def show_all(self) -> None:
        for view in self._views.values():
            for chart in view.charts.values():
                chart.zoom_to(math.nan, math.nan)

    def _choose(self, number: int) -> None:
        self._chosen[self.pane] = number
        self._switch()

    def _switch(self) -> None:
        plans = PANES[self.pane]
        for number, switch in enumerate(self._group.buttons()):
            switch.setVisible(1 < len(plans) > number)
            switch.setText(plans[number].name if number < len(plans) else "")
        self._group.button(self._chosen[self.pane]).setChecked(True)
        self._stack.setCurrentWidget(self.view)
        self.read_out.clear()
        self.view_changed.emit()
