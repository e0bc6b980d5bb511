"""How a rigid frame on linear springs shares a load among its axles."""

from collections.abc import Sequence

from ...arrays import Values
from ...model.vehicles.locomotive import Locomotive


def influence(positions: Sequence[Values], rates: Sequence[Values]) -> list[tuple[Values, Values]]:
    """Each spring's gain in load for a unit downward force at position 0, and for a unit nose-up moment."""
    total = sum(rates)
    centre = sum(rate * position for rate, position in zip(rates, positions)) / total
    spread = sum(rate * (position - centre) ** 2 for rate, position in zip(rates, positions))
    pitch = [rate * (position - centre) / spread for rate, position in zip(rates, positions)]
    return [(rate / total - centre * share, share) for rate, share in zip(rates, pitch)]


def frame_influence(design: Locomotive, axles: Sequence[int]) -> dict[int, tuple[Values, Values]]:
    chosen = [design.axles[index] for index in axles]
    return dict(zip(axles, influence([axle.position for axle in chosen], [axle.stiffness for axle in chosen])))


def weight_transfer(design: Locomotive) -> dict[int, Values]:
    """Each axle's gain in load for a unit forward pull.

    Steam: the guide bars already carry the drive torque, so the lever runs from the axle to the drawbar.
    Motors: it runs from the rail. A bogie, free to pitch, takes its own pull times its pivot's height.
    """
    if design.steam:
        lever = design.drawbar_height - design.wheel_diameter / 2
        return {index: lever * pitch for index, (_, pitch) in frame_influence(design, design.under_frame).items()}
    bogies = [(bogie, design.in_bogie(number)) for number, bogie in enumerate(design.bogies, 1)]
    bogies = [(bogie, axles) for bogie, axles in bogies if len(axles) > 1]
    direct = [index for index in design.under_frame if not any(index in axles for _, axles in bogies)]
    positions = [design.axles[index].position for index in direct]
    rates = [design.axles[index].stiffness for index in direct]
    transfer: dict[int, Values] = {}
    pivot_loads, body_moment = [], design.drawbar_height
    for bogie, axles in bogies:
        moment = bogie.pivot_height * sum(index in design.driving for index in axles) / len(design.driving)
        body_moment = body_moment - moment
        shares = frame_influence(design, axles)
        transfer |= {index: moment * pitch for index, (_, pitch) in shares.items()}
        at_pivot = {index: down + bogie.pivot_position * pitch for index, (down, pitch) in shares.items()}
        pivot_loads.append(at_pivot)
        positions.append(bogie.pivot_position)
        rates.append(1 / sum(share**2 / design.axles[index].stiffness for index, share in at_pivot.items()))
    body = [body_moment * pitch for _, pitch in influence(positions, rates)]
    transfer |= dict(zip(direct, body))
    for load, at_pivot in zip(body[len(direct) :], pivot_loads):
        transfer |= {index: transfer[index] + load * share for index, share in at_pivot.items()}
    return transfer
