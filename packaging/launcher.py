"""What the bundled executables run."""

import sys

from crankpin.app.cli import main  # type: ignore[import-not-found]

sys.exit(main())
