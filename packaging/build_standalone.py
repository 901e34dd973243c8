"""Build dist/actrec, a folder with a program that needs no Python: python packaging/build_standalone.py

It is made from a base install in an environment of its own, so it holds no training code.
"""

import os
import subprocess
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "standalone"


def main() -> None:
    venv.create(WORK / "venv", with_pip=True)
    python = WORK / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"
    install = [python, "-m", "pip", "install", "--quiet", "--constraint", ROOT / "constraints.txt"]
    subprocess.run([*install, "pyinstaller", f"{ROOT}[live]"], check=True)
    places = ["--distpath", ROOT / "dist", "--workpath", WORK / "pyinstaller"]
    build = [python, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level", "WARN", *places]
    subprocess.run([*build, ROOT / "packaging" / "actrec.spec"], check=True, cwd=WORK)
    print(f"Copy the whole folder {ROOT / 'dist' / 'actrec'}, and run the program actrec in it.")


if __name__ == "__main__":
    main()
