import sys

from vd_bringup.cli import main

if __name__ == "__main__":
    sys.exit(main())
