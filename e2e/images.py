"""Images made from this machine's programs, for where no registry can be reached."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from support import run


def import_programs(tag: str, *programs: str) -> None:
    """An image that holds the programs in /usr/bin, their libraries, and the user nobody."""
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "root")
        for directory in ["etc", "tmp", "usr/bin", "var/log/nginx"]:
            (root / directory).mkdir(parents=True)
        (root / "tmp").chmod(0o1777)
        (root / "etc/passwd").write_text("root:x:0:0::/:\nnobody:x:65534:65534::/:\n")
        (root / "etc/group").write_text("root:x:0:\nnogroup:x:65534:\n")
        for program in programs:
            path = shutil.which(program)
            if path is None:
                raise FileNotFoundError(f"{program} is not on the path; .ci/install gets it")
            shutil.copy(path, root / "usr/bin" / program)
            for library in libraries(path):
                copy = root / library.lstrip("/")
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(library, copy)
        archive = Path(scratch, "image.tar")
        run("tar", "-C", root, "-cf", archive, ".")
        run("docker", "import", archive, tag)


def libraries(program: str) -> list[str]:
    # ldd fails on a static program, which needs none.
    listing = subprocess.run(["ldd", program], capture_output=True, text=True, check=False)
    return re.findall(r"(/\S+) \(0x", listing.stdout)
