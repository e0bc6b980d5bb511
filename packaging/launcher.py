"""What the bundled executables run."""

from crankpin.app.cli import run

run()
