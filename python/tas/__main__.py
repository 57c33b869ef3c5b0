import sys

from tas.cli.main import main

sys.exit(main())
