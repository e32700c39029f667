"""What the QCSP measurements share: the independent transmitter, and a build of blockrunner."""

import importlib
import os
import subprocess
import sys
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parent.parent


def transmitter() -> ModuleType:
    """Returns qcsp_capture.py, which shares no code with the receiver."""
    folder = ROOT.parent / "shared" / "tools"
    if not (folder / "qcsp_capture.py").exists():
        sys.exit("this measurement needs ../shared/tools/qcsp_capture.py")
    sys.path.insert(0, str(folder))
    sys.dont_write_bytecode = True
    return importlib.import_module("qcsp_capture")


def blockrunner(folder: Path) -> str:
    """Returns the binary that BLOCKRUNNER names, or builds this clone's into the folder."""
    if "BLOCKRUNNER" in os.environ:
        return os.environ["BLOCKRUNNER"]
    subprocess.run(["go", "build", "-o", folder / "blockrunner", "./cmd/blockrunner"], cwd=ROOT, check=True)
    return str(folder / "blockrunner")
