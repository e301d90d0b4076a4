import sys

from dewpilot.cli import main

sys.exit(main())
