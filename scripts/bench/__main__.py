"""Run every benchmark, one after another. `python3 scripts/run.py bench` installs the peers first.

Name some of them to run only those: `python3 scripts/run.py bench speech text`.
"""

import shutil
import subprocess
import sys

from scripts.common import DATA, PROJECT

_FOLDER = PROJECT / "scripts" / "bench"
DEBIAN_PEERS = {"flookup": "foma", "hfst-lexc": "hfst", "timbl": "timbl"}


def main() -> None:
    found = {path.stem for path in _FOLDER.glob("[a-z]*.py")}
    known = sorted(found | {path.parent.name for path in _FOLDER.glob("*/__main__.py")})
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"no such benchmark: {', '.join(sorted(unknown))}; there are {', '.join(known)}")
    if not DATA.is_dir():
        sys.exit(f"the evaluation data must be in {DATA}")
    if missing := [package for tool, package in DEBIAN_PEERS.items() if not shutil.which(tool)]:
        print(f"Some peers are not pip's to install: apt-get install {' '.join(missing)}")
    failed = []
    for name in sys.argv[1:] or known:
        print(f"# {name}\n", flush=True)
        if subprocess.call([sys.executable, "-m", f"scripts.bench.{name}"], cwd=PROJECT):
            failed.append(name)
    sys.exit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
