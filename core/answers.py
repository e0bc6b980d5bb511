"""Results as dictionaries in SI units, for `--json` and the Python API. Keys are only ever added."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .findings import Finding
from .model.arrangement import arrangement_of
from .model.locomotive import Locomotive
from .model.operating import OperatingPoint
from .model.provenance import estimated_paths
from .model.track import Track
from .physics.crank import even_angles
from .studies.check import Check, quoted_effort, scalar
from .studies.curve import CurveResult
from .studies.haul import Haul
from .studies.holding import holding_limits
from .studies.line_rating import haul_over, load_with_momentum
from .studies.run import Run
from .studies.sweep import RESULTS, Variants
from .units import GRAVITY

Answer = dict[str, Any]


def plain(value: Any) -> Any:
    """Without numpy's types, and with None for what is not finite."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return (float(value) + 0.0 if math.isfinite(value) else None) if isinstance(value, float) else value


def _answer(findings: Iterable[Finding | str], **values: Any) -> Answer:
    answer: Answer = plain(values | {"warnings": [each if isinstance(each, str) else each.text() for each in findings]})
    return answer


def show_answer(design: Locomotive) -> Answer:
    return _answer(
        (),
        name=design.name,
        arrangement=arrangement_of(design),
        mass_kg=design.mass,
        adhesive_mass_kg=design.adhesive_mass,
        wheel_diameter_m=design.wheel_diameter,
        nominal_effort_N=quoted_effort(design),
        estimates=estimated_paths(design),
    )


def check_answer(result: Check, point: OperatingPoint, angles: int) -> Answer:
    design, figures, at = result.design, result.figures, result.at(even_angles(angles).angle)
    limits = holding_limits(design, point)
    return _answer(
        result.findings,
        angle_deg=np.arange(angles) * 360 / angles,
        effort_N=at.turn.effort,
        guide_force_N=at.turn.guide_force,
        adhesive_load_N=np.maximum(at.turn.load(design.driving), 0),
        usable_adhesion=np.where((grip := at.grip()) < 1e20, at.friction * grip * at.mean_demand, np.nan),
        speed_m_s=result.setting.speed,
        friction=scalar(figures.friction),
        mean_effort_N=scalar(figures.mean_effort),
        mean_effective_pressure_Pa=scalar(figures.mean_pressure),
        power_W=scalar(figures.power),
        peak_to_mean=scalar(figures.peak_to_mean),
        harmonics_N=result.harmonics,
        usable_adhesion_min=scalar(figures.usable_adhesion),
        adhesion_lost=result.losses,
        critical_angle_deg=round(math.degrees(result.critical_angle), 6),
        margin=result.margin,
        hammer_blow_N=scalar(figures.hammer_blow),
        surge_force_N=scalar(figures.surge),
        yaw_couple_N_m=scalar(figures.yaw),
        wheel_lift_speed_m_s=result.lift_speed,
        wheel_lift_speed_under_steam_m_s=result.lift_speed_under_steam,
        starting_effort_min_N=result.start.turn.effort.min(),
        starting_effort_max_N=result.start.turn.effort.max(),
        highest_pressure_Pa=limits.get("pressure"),
        longest_cutoff=limits.get("cutoff"),
        steam_kg_s=result.steam_rate,
    )


def track_answer(track: Track) -> Answer:
    with np.errstate(divide="ignore"):
        radius = [float(f"{value:.13g}") for value in (1 / track.curvature[:-1]).tolist()]
    keys = ("start_m", "end_m", "gradient", "radius_m", "speed_limit_m_s")
    columns = (
        track.position.tolist(),
        track.position[1:].tolist(),
        track.gradient.tolist(),
        radius,
        track.speed_limit.tolist(),
    )
    return _answer(
        track.warnings,
        length_m=track.length,
        rise_m=track.integral(track.gradient)[-1],
        max_gradient=track.gradient[:-1].max(),
        min_gradient=track.gradient[:-1].min(),
        min_radius_m=min(map(abs, radius)),
        sections=[dict(zip(keys, row)) for row in zip(*columns)],
        places=[
            {"position_m": track.position[row], "name": track.place[row], "dwell_s": track.dwell[row]}
            for row in np.flatnonzero((track.place != "") | ~np.isnan(track.dwell))
        ],
    )


def haul_answer(result: Haul) -> Answer:
    rating = result.rating
    return _answer(
        result.findings,
        trailing_load_kg=rating.load,
        limited_by=result.limited_by,
        effort_N=rating.effort,
        gradient=rating.gradient,
        position_m=result.position,
        friction=result.friction,
        adhesion_left=result.adhesion_left,
        wagon_resistance=rating.wagon_resistance,
        mean_resistance=rating.mean_resistance(),
        virtual_height=rating.virtual_height(),
        best_gradient=rating.best_gradient,
    )


def run_answer(journey: Run, rate: bool) -> Answer:
    """Lists have a value for each position; effort and margin hold from there to the next."""
    case = (journey.consist.design, journey.consist.train, journey.track, journey.service)
    loads = (
        {"line_load_kg": haul_over(*case).rating.load, "line_load_with_momentum_kg": load_with_momentum(*case)}
        if rate
        else {}
    )
    return _answer(
        journey.findings,
        completed=journey.completed,
        time_s=journey.time[-1],
        stall_position_m=None if journey.completed else journey.position[-1],
        work_J=journey.work,
        braking_work_J=journey.braking_work,
        margin_min=journey.margin_min,
        worst_position_m=journey.middle[journey.worst_step],
        worst_reserve=journey.reserve[journey.worst_step],
        ruling_gradient=journey.line.hindrance.max(),
        no_restart_m=journey.no_restart,
        water_kg=journey.water,
        coal_kg=journey.coal,
        **loads,
        position_m=journey.position,
        speed_m_s=journey.speed,
        elapsed_s=journey.time,
        effort_N=np.append(journey.effort, np.nan),
        margin=np.append(journey.margin, np.nan),
    )


def curve_answer(result: CurveResult) -> Answer:
    axles = sorted(result.solved.axles.items()) if result.solved else []
    least_radius, binding = result.least_radius
    return _answer(
        result.findings,
        passes=bool(result.solved),
        safe=result.safe,
        friction_centre_m=result.friction_centre,
        guiding_force_N=result.guiding_force,
        angle_of_attack_rad=result.attack,
        bears_on_inner_rail=result.bears_inside,
        min_radius_m=least_radius,
        binding_axle=binding[0] + 1 if binding else None,
        widening_m=result.widening,
        play_needed_m=result.fit.play_needed,
        flange_force_N=result.flange_force,
        allowed_speed_m_s=result.allowed_speed,
        side_acceleration_m_s2=result.lateral * GRAVITY,
        wheel_load_left=result.wheel_load_left,
        nadal_ratio=result.worst_nadal,
        nadal_limit=result.nadal_limit,
        adhesion_left=result.adhesion_left,
        flange_power_W=result.flange_drag * result.speed,
        axles=[
            {
                "axle": index + 1,
                "angle_of_attack_rad": s.attack,
                "offset_m": s.offset,
                "guiding_force_N": s.guiding,
                "lateral_force_N": s.lateral,
            }
            for index, s in axles
        ],
    )


def sweep_answer(variants: Variants, lists: bool = True) -> Answer:
    invalid = int(np.count_nonzero(variants.code))
    first = variants.reasons[variants.code[variants.code > 0][0] - 1] if invalid else ""
    warnings = [f"{invalid} variants are left blank. The first: {first}."] if invalid else []
    if not lists:
        return _answer(warnings, count=variants.code.size)
    results = {RESULTS[name].key: values for name, values in variants.results.items()}
    return _answer(
        warnings, count=variants.code.size, inputs=dict(variants.inputs), **results, reason=variants.reason_texts()
    )
