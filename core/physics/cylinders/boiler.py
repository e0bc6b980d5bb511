"""What the boiler gives, and what the cylinders take."""

import numpy as np

from ...arrays import Values
from ...model.vehicles.steam import Steam
from ..setting import Setting
from .steam_table import live_steam

FIRING_RATE = 500 / 3600  # kg of coal per m² of grate and second: hard but sustained hand firing
SURFACE_RATE = 73 / 3600  # kg of steam per m² and second: Open Rails' 15 lb/ft²·h for coal
# Share of saturated steam that condenses on the walls, against cut-off (Elesco, as Open Rails quotes it).
_CONDENSED = ((0.15, 0.20, 0.25, 0.30, 0.40, 0.50), (0.345, 0.29, 0.245, 0.213, 0.159, 0.125))
_DRY_SUPERHEAT = 100.0  # K at which we take condensation to have ceased


def evaporation(steam: Steam) -> Values:
    """Sustained steam [kg/s]: as stated, or the lesser of the estimates from grate and surface; else unlimited."""
    boiler = steam.boiler
    if boiler.evaporation is not None:
        return boiler.evaporation
    rate: Values = np.inf
    if boiler.grate_area is not None:
        rate = boiler.grate_area * FIRING_RATE / coal_per_steam(steam)
    return rate if boiler.heating_surface is None else np.minimum(rate, boiler.heating_surface * SURFACE_RATE)


def coal_per_steam(steam: Steam) -> Values:
    """Fuel burnt [kg] for each kg of steam."""
    return live_steam(steam).heat / (steam.boiler.efficiency * steam.boiler.heat_value)


def steam_per_metre(steam: Steam, shown: Values, setting: Setting) -> Values:
    """Drawn from the boiler [kg/m]: what the diagram has `shown`, and what condenses on the walls."""
    wetness = np.maximum(1 - live_steam(steam).superheat / _DRY_SUPERHEAT, 0)
    condensed = wetness * np.interp(setting.cutoff, *_CONDENSED)
    return np.maximum(shown, 0) / (1 - condensed)
