import sys

from epitui.cli.main import main

sys.exit(main())
