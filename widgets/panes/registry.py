"""The panes and their views. A new one is a sheet maker in core/sheets and one Plan here."""

from ...core.sheets import study
from ...core.sheets.curves import curve, wheelset
from ...core.sheets.line import couplings, gradient, performance, profile, run, traction
from ...core.sheets.line.leg_tables import legs_sheet, loads_sheet
from ...core.sheets.line.verdict import rating_sheet
from ...core.sheets.revolution import adhesion, balance, slip, start, torque
from .calibrate import CalibrateView
from .optimise import OptimiseView
from .slip import SlipView
from .sweep import SweepView
from .track_editor import TrackEditor
from .view import Plan

_RAIL = ("service.adhesion", "point.reverse")
POINT = ("point.speed", "point.cutoff", "point.pressure", "point.throttle", *_RAIL, "point.simple")
STEAMING = ("point.speed", "point.cutoff", "point.pressure", "point.regulator")
SLIP = (*POINT, "slip.duration", "slip.patch", "slip.reaction", "slip.response")
LINE = ("trial.load", "service.adhesion", "service.margin")
RUN = (*LINE, "service.direction", "service.restart")
BEND = ("bend.radius", "bend.cant", "point.speed", "bend.effort", "bend.widening", *_RAIL)
PETERSEN = (
    "service.adhesion",
    "service.margin",
    "compared_locomotive.speed",
    "compared_locomotive.part_load",
    "compared_locomotive.friction",
    "compared_locomotive.weight_ratio",
    "compared_locomotive.resistance",
)

PANES: dict[str, tuple[Plan, ...]] = {
    "Torque": (
        Plan(
            "Torque",
            "point",
            (*POINT[:3], "point.regulator", *POINT[3:], "point.compression"),
            ("effort effort", "source polar"),
            (torque.torque_sheet,),
        ),
    ),
    "Adhesion": (
        Plan(
            "Adhesion",
            "point",
            POINT,
            ("demand map", "usable map"),
            (adhesion.adhesion_sheet,),
            (adhesion.limits_sheet, adhesion.map_sheet),
        ),
        Plan("Slip", "slip", SLIP, ("wheels", "forces"), (), (slip.slip_sheet, slip.answers_sheet), SlipView),
        Plan("Start", "start", (*LINE, "service.restart"), ("circle effort", "circle time"), (), (start.start_sheet,)),
    ),
    "Balance": (Plan("Balance", "point", POINT, ("axles forces", "weights blow"), (balance.balance_sheet,)),),
    "Traction": (
        Plan(
            "Effort and power",
            "line",
            LINE,
            ("effort effort effort power power",),
            (traction.traction_sheet,),
            editor="locomotive",
        ),
        Plan("Performance", "line", (), ("effort power",), (performance.performance_sheet,), editor="locomotive"),
        Plan(
            "Consumption",
            "point",
            STEAMING,
            ("consumption boiler", "consumption heat"),
            (performance.consumption_sheet,),
        ),
        Plan("Load table", "line", LINE, ("loads", "load_curves"), (), (traction.load_table_sheet,)),
        Plan(
            "Gradient study",
            "line",
            PETERSEN,
            ("work ratio", "work resistance"),
            (gradient.gradient_sheet,),
        ),
    ),
    "Line": (
        Plan(
            "Line",
            "line",
            RUN,
            ("height",) * 5 + ("gradient",) * 3 + ("curvature",) * 3 + ("speed_limit",) * 3 + ("margin",) * 4,
            (profile.profile_sheet,),
            (run.margin_sheet,),
            TrackEditor,
            "line",
        ),
    ),
    "Run": (
        Plan(
            "Speed and grip",
            "line",
            RUN,
            ("height", "speed", "margin"),
            (run.run_sheet,),
            (rating_sheet,),
        ),
        Plan(
            "Effort and work",
            "line",
            RUN,
            ("effort", "cutoff", "work", "time"),
            (run.working_sheet,),
        ),
        Plan("In the curves", "line", RUN, ("guiding", "flange", "left"), (), (run.guiding_sheet,)),
        Plan("Couplings", "line", RUN, ("couplings", "within"), (couplings.couplings_sheet,)),
        Plan("Supplies", "line", RUN, ("height", "boiler", "supplies", "adhesive"), (couplings.supplies_sheet,)),
        Plan("Worst places", "line", RUN, ("margin", "places"), (run.places_sheet,), (rating_sheet,)),
        Plan("Legs", "line", RUN, ("legs",), (), (legs_sheet,)),
        Plan("Load sheet", "line", RUN, ("dry", "wet"), (), (loads_sheet,)),
    ),
    "Curves": (
        Plan(
            "Plan",
            "curve",
            BEND,
            ("plan plan", "plan plan", "plan plan", "axles radius", "axles radius"),
            (curve.plan_sheet,),
            (curve.radius_sheet,),
        ),
        Plan("Cost", "curve", BEND, ("left resistance",), (curve.curve_facts_sheet,), (curve.radius_sheet,)),
        Plan(
            "Friction circle",
            "curve",
            (*BEND, "bend.axle"),
            ("circle circle circle law law",),
            (wheelset.circle_sheet,),
        ),
        Plan(
            "Flange",
            "curve",
            (*BEND, "bend.axle", "bend.flange_reach", "bend.flange_friction"),
            ("speed attack", "speed wheel"),
            (wheelset.flange_sheet,),
        ),
    ),
    "Study": (
        Plan("What matters", "point", POINT, ("effects",), (), (study.effects_sheet,)),
        Plan(
            "Compare",
            "point",
            POINT,
            ("results", "results", "results", "differences", "differences"),
            (),
            (study.compare_sheet,),
        ),
        Plan("Sweep", "point", POINT, ("sweep",), widget=SweepView),
        Plan("Optimise", "point", POINT, ("tradeoff front",), widget=OptimiseView),
        Plan(
            "Calibrate",
            "point",
            STEAMING,
            ("values values values", "measurements measurements errors"),
            widget=CalibrateView,
        ),
        Plan(
            "Uncertainty",
            "point",
            (*POINT, "uncertainty.friction", "uncertainty.estimates", "uncertainty.seed"),
            ("margin load", "chance chance"),
            (),
            (study.uncertainty_sheet,),
        ),
    ),
}
