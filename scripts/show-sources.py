"""Put the checkout's sources on this environment's path.

An editable install of packages in two folders works by an import hook, which type checkers and
editors cannot follow. They do read a .pth file.
"""

import sysconfig
from pathlib import Path

root = Path(__file__).resolve().parents[1]
paths = Path(sysconfig.get_path("purelib"), "tas-sources.pth")
paths.write_text(f"{root / 'python'}\n{root / 'src'}\n", encoding="locale")
