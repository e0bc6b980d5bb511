"""Which drive a design has. A new kind is one module and one line here; the first that fits is taken."""

from ...model.vehicles.locomotive import Locomotive
from .cylinders import CylinderDrive
from .drive import Drive
from .geared import GearedDrive
from .motor import MotorDrive

DRIVES: tuple[type[Drive], ...] = (
    GearedDrive,
    CylinderDrive,
    MotorDrive,
)


def drive_of(design: Locomotive) -> Drive:
    return next(drive(design) for drive in DRIVES if drive.fits(design))
