"""What the bundled executables run."""

import sys

from crankpin.app.cli import main

sys.exit(main())
