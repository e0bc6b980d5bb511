"""Invented recordings of a known line."""

import numpy as np

# (length, gradient) and (length, radius), in metres.
PROFILE = [(3000, 0.0), (5000, 0.012), (2500, 0.003), (4000, -0.008), (3000, 0.0), (2500, 0.005)]
PLAN = [(2000, 0), (500, 600), (3000, 0), (400, -300), (5000, 0), (900, 1200), (8200, 0)]


def known_line(at, profile=PROFILE, plan=PLAN):
    """North + i·east, height and curvature at these distances."""

    def stepped(table, where):
        lengths, values = np.array(table, float).T
        return values[np.minimum(np.searchsorted(np.cumsum(lengths), where), len(values) - 1)]

    fine = np.arange(0, sum(length for length, _ in profile) + 1, 0.5)
    curvature = [(length, 1 / radius if radius else 0) for length, radius in plan]
    place = np.cumsum(np.exp(1j * np.cumsum(stepped(curvature, fine)) * 0.5)) * 0.5
    height = 200 + np.cumsum(stepped(profile, fine)) * 0.5
    return np.interp(at, fine, place), np.interp(at, fine, height), stepped(curvature, at)


def wandering(random, at, size, reach, smooth=False):
    """Noise of this standard deviation that lasts for about `reach`: a first-order process, or a smooth one."""
    step = reach / 20
    lags = np.arange(-100, 101) * step
    kernel = np.exp(-((lags / reach) ** 2)) if smooth else np.exp(-np.abs(lags) / reach) * (lags >= 0)
    grid = np.arange(at.min(), at.max() + 2 * step, step)
    values = np.convolve(random.normal(size=grid.size + 200), kernel / np.linalg.norm(kernel), "valid")
    return size * np.interp(at, grid, values)


def journey(length, speed=15.0):
    """Distances, a second apart: with two stops, a stretch at walking pace, and a setting back of 150 m."""
    legs = [
        (0.2, speed),
        (0.2, 0),
        (0.4, speed),
        (0.41, 1.0),
        (0.7, speed),
        (0.7, 0),
        (0.7 - 150 / length, -3),
        (1, speed),
    ]
    at = [0.0]
    for share, pace in legs:
        at += [at[-1]] * 120 if not pace else list(np.arange(at[-1], share * length, pace)[1:])
    return np.array(at)


def recording(seed, profile=PROFILE, plan=PLAN, noise=5.0, reach=300.0, smooth=False, scatter=2.5):
    """Latitude, longitude and height. Heights wander along the line, and positions with time."""
    random, at = np.random.default_rng(seed), journey(sum(length for length, _ in profile))
    place, height, _ = known_line(at, profile, plan)
    time = np.arange(at.size, dtype=float)
    for way in (1, 1j):
        place = place + way * (wandering(random, time, scatter, 30, smooth) + random.normal(0, scatter / 5, at.size))
    height = height + wandering(random, at, noise, reach, smooth) + random.normal(0, noise / 5, at.size)
    return np.column_stack([place.real / 110_574.3, place.imag / 111_319.5, height])


def gpx(*tracks, times=False):
    def point(second, lat, lon, height):
        time = f"<time>2024-05-01T{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}Z</time>" * times
        return (
            f'<trkpt lat="{lat:.8f}" lon="{lon:.8f}">{"" if height is None else f"<ele>{height}</ele>"}{time}</trkpt>'
        )

    body = "".join(
        f"<trk><name>Trip{f' {number + 1}' * bool(number)}</name><trkseg>"
        + "".join(point(second, *each) for second, each in enumerate(points))
        + "</trkseg></trk>"
        for number, points in enumerate(tracks)
    )
    return f'<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1">{body}</gpx>'
