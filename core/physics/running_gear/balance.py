"""Counterweights. An unbalance is a complex mass × radius [kg·m], its angle that of a crank's lead."""

import numpy as np

from ...arrays import Values
from ...model.vehicles.locomotive import Locomotive
from ...model.vehicles.steam import Cylinder, Steam
from ..cylinders.crank import Angles, piston_acceleration

Sides = tuple[Values, Values]  # right, left


def _opposite(cylinder: Cylinder, mass: Values) -> Values:
    return -mass * cylinder.stroke / 2 * np.exp(1j * cylinder.crank_lead)


def right_share(design: Locomotive, offset: Values) -> Values:
    """The right wheel's part of a force at `offset` from the centre line."""
    return 0.5 + offset / design.tread_spacing


def excess(design: Locomotive, steam: Steam) -> Sides:
    """What the weights hold beyond the rotating masses, summed over each side's wheels."""
    placement = steam.balance.placement
    weights = [_opposite(c, steam.balance.reciprocating * c.reciprocating_mass) for c in steam.cylinders]
    if placement == "cross-balanced":
        shares = [right_share(design, cylinder.offset) for cylinder in steam.cylinders]
    else:
        shares = [(1 + np.sign(cylinder.offset)) / 2 for cylinder in steam.cylinders]
    if placement == "bisector":
        first, second = (cylinder.crank_lead for cylinder in steam.cylinders)
        bisector = first + np.angle(np.exp(1j * (second - first))) / 2
        weights = [-np.abs(weight) * np.exp(1j * bisector) for weight in weights]
    return sum(w * share for w, share in zip(weights, shares)), sum(
        w * (1 - share) for w, share in zip(weights, shares)
    )


def lift(unbalance: Values, angles: Angles) -> Values:
    """Upward force [N] at a wheel speed of 1 rad/s."""
    return np.real(unbalance) * angles.sin + np.imag(unbalance) * angles.cos


def axle_share(design: Locomotive, index: int) -> Values:
    if index not in design.driving:
        return 0.0
    return design.axles[index].balance_share / sum(design.axles[each].balance_share for each in design.driving)


def wheel_blows(design: Locomotive, steam: Steam) -> dict[int, Sides]:
    """Each driving wheel's hammer blow [N] at a wheel speed of 1 rad/s; it grows with the square of that."""
    right, left = (np.abs(side) for side in excess(design, steam))
    return {index: (right * axle_share(design, index), left * axle_share(design, index)) for index in design.driving}


def weights_to_fit(design: Locomotive, steam: Steam, index: int) -> Sides:
    """The whole unbalance that one axle's wheels need: rotating masses, cross-balanced, and their share of the rest."""
    masses = [(_opposite(c, c.rotating_mass), c.offset) for c in steam.cylinders if c.drives_axle == index + 1]
    for side, pin in zip((1, -1), coupling_pins(design, steam)):
        radius = steam.cylinders[0].stroke / 2
        masses.append(
            (-design.axles[index].coupling_mass * radius * np.exp(1j * pin), side * steam.balance.coupling_rod_offset)
        )
    right, left = (side * axle_share(design, index) for side in excess(design, steam))
    for weight, offset in masses:
        share = right_share(design, offset)
        right, left = right + weight * share, left + weight * (1 - share)
    return right, left


def coupling_pins(design: Locomotive, steam: Steam) -> Sides:
    """Leads of the coupling-rod pins: with an outside cylinder's crank, or opposite an inside one's."""
    right, left = (max(steam.cylinders, key=lambda c: side * c.offset) for side in (1, -1))
    pins = [c.crank_lead + (0 if abs(c.offset) > design.tread_spacing / 2 else np.pi) for c in (right, left)]
    return pins[0], pins[1] + (np.pi / 2 if right is left else 0)


def surge_and_yaw(design: Locomotive, steam: Steam, angles: Angles) -> tuple[Values, Values]:
    """The forward force [N] and the couple to the left [N·m] left unbalanced, at a wheel speed of 1 rad/s."""
    pushes = [
        (
            -c.reciprocating_mass
            * np.cos(c.inclination)
            * piston_acceleration(c, angles.turned(c.crank_lead + c.inclination)),
            c.offset,
        )
        for c in steam.cylinders
    ]
    for weight, side in zip(excess(design, steam), (1, -1)):
        pushes.append((lift(-1j * weight, angles), side * design.tread_spacing / 2))
    return sum(force for force, _ in pushes), sum(force * offset for force, offset in pushes)
