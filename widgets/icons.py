"""The toolbar's icons, from the Lucide set, in the theme's ink."""

from collections.abc import Mapping
from importlib.resources import files
from zipfile import ZipFile

from PySide6.QtGui import QAction, QIcon, QPixmap

from .theme import theme


def set_icons(actions: Mapping[str, QAction]) -> None:
    """By the icons' names."""
    with files("lucide").joinpath("lucide.zip").open("rb") as file, ZipFile(file) as icons:
        for name, action in actions.items():
            drawing, picture = icons.read(f"{name}.svg").decode().replace("currentColor", theme().ink), QPixmap()
            picture.loadFromData(drawing.replace('"24"', '"54"').encode())
            action.setIcon(QIcon(picture))
