"""Reading a long table, and how near invented recordings come to their line."""

import csv
import tempfile
from pathlib import Path

import numpy as np

from crankpin.core.formats.registry import read_file
from crankpin.core.model.line.survey import gradient_error
from recordings import PROFILE, gpx, recording
from timing import say, timed


def long_table():
    random = np.random.default_rng(1)
    rows = [
        (f"{n / 100:.2f}", f"{random.uniform(-20, 20):.1f}", random.choice(["", "400", "900"]), random.choice([60, 80]))
        for n in range(100_000)
    ]
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "long.csv")).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("Position (km)", "Gradient (‰)", "Radius (m)", "Speed (km/h)"), *rows])

        def bare():
            return [[float(cell or 0) for cell in row] for row in csv.reader(path.read_text("utf-8").split("\n")[1:])]

        ours = timed(lambda: read_file(path), 3)
        say("100,000 rows of CSV, against csv.reader and float", f"{ours:.2f} s, {ours / timed(bare):.1f} ×")


def ruling_gradients():
    short = [(3000, 0.0), (3000, 0.012), (4000, 0.0)]
    for bank, profile in (("5 km", PROFILE), ("3 km", short)):
        for noise, reach, smooth in ((1, 300, False), (5, 100, False), (5, 300, False), (5, 300, True)):
            errors, stated = [], []
            for seed in range(100, 140):
                with tempfile.TemporaryDirectory() as folder:
                    text = gpx(recording(seed, profile, noise=noise, reach=reach, smooth=smooth), times=True)
                    (path := Path(folder, "trip.gpx")).write_text(text)
                    track = read_file(path).track
                errors.append(abs(track.gradient[:-1].max() - 0.012))
                stated.append(gradient_error(track)[track.gradient[:-1].argmax()])
            within, covered = np.mean(np.less(errors, 0.003)), np.mean(np.less_equal(errors, stated))
            what = f"{bank} bank, {noise} m of {'smooth ' * smooth}noise over {reach} m"
            say(what, f"{within:.0%} within 3 ‰", f"{covered:.0%} within the stated error")
