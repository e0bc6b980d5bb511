"""Real classes and the least radius that each worked, from the sources that docs/validation.md names.

Only what the sources print is stated. Axles are spaced evenly over the published wheelbases, and where a source gives
none, the spacing is a guess from the wheel's diameter. Loads are nominal, since the fit does not depend on them.
"""

from crankpin.core.model.documents import build
from crankpin.core.model.vehicles.locomotive import Locomotive

# name: radius, gauge, wheel, (leading, coupled, trailing axles), coupled wheelbase, whole wheelbase, what is known
CLASSES = {
    "Cape Neilson 4-8-0": (100, 1.067, 1.073, (2, 4, 0), 3.658, 6.49, {1: {"flanged": False}}),
    "New Haven 2-8-0": (100, 1.435, 1.3, (1, 4, 0), None, None, {2: {"flanged": False}, 3: {"flanged": False}}),
    "Lynton and Barnstaple 2-6-2T": (80, 0.61, 0.838, (1, 3, 1), 1.881, 5.41, {}),
    "Nord 4-4-0T": (150, 1.435, 1.664, (2, 2, 0), None, None, {}),
    "Henschel 1E for Turkey": (
        *(250, 1.435, 1.25, (1, 5, 0), None, None),
        {2: {"side_play": 0.025}, 3: {"flange_thinning": 0.015}, 5: {"side_play": 0.025}},
    ),
    "MAV 490": (35, 0.76, 0.75, (0, 4, 0), 3.35, 3.35, {}),
    "HF 110 C": (30, 0.6, 0.7, (0, 3, 0), 1.8, 1.8, {}),
    "HF 160 D": (30, 0.75, 0.65, (0, 4, 0), 2.7, 2.7, {}),
    "DRG 84": (100, 1.435, 1.4, (1, 5, 1), None, None, {}),
    "DRG 50": (140, 1.435, 1.4, (1, 5, 0), 6.6, 9.2, {1: {"side_play": 0.025}, 5: {"side_play": 0.025}}),
    "DRG 64": (140, 1.435, 1.5, (1, 3, 1), None, None, {}),
    "PKP Px48": (35, 0.75, 0.75, (0, 4, 0), 2.9, 2.9, {2: {"flange_thinning": 0.003}, 4: {"side_play": 0.015}}),
    "LMS Coronation": (91, 1.435, 2.057, (2, 3, 1), 4.42, 11.278, {}),
    "SNCF 141 R": (81, 1.435, 1.651, (1, 4, 1), 5.181, 10.718, {}),
    "Heywood Katie": (7.6, 0.381, 0.381, (0, 2, 0), 0.914, 0.914, {}),
}


def real_class(name, with_known=True):
    """The locomotive, and the radius that it worked."""
    radius, gauge, wheel, (leading, coupled, trailing), base, whole, known = CLASSES[name]
    base = base or (coupled - 1) * (wheel + 0.25)
    pitch = (whole - base) / (leading + trailing or 1) if whole else 2.4
    axles = [{"position": pitch * n, "role": "carrying", "bogie": 1} for n in range(leading)]
    for n in range(coupled):
        axles.append(
            {"position": pitch * leading + base * n / (coupled - 1)} | (known.get(n + 1, {}) if with_known else {})
        )
    end = axles[-1]["position"]
    axles += [
        {"position": end + pitch * (n + 1), "role": "carrying", "bogie": 1 + bool(leading)} for n in range(trailing)
    ]
    load = 8e3 * gauge**2
    document = {
        "wheel_diameter": wheel,
        "gauge": gauge,
        "axles": [axle | {"load": load * (0.7 if "bogie" in axle else 1)} for axle in axles],
        "bogies": [{"centring_force": load}] * (bool(leading) + bool(trailing)),
        "steam": {"pressure": 12e5, "cylinders": [{"bore": 0.3 * gauge, "stroke": 0.4 * wheel}] * 2},
    }
    return build(Locomotive, document), radius
