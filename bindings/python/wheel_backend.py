"""Packs the wheel from what cargo has built. It is the build backend for pip, and a script for `make wheel`."""

import base64
import hashlib
import os
import re
import sys
import sysconfig
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
CRATE = dict(re.findall(r'(?m)^(\w+) = "(.*)"$', (ROOT / "Cargo.toml").read_text(encoding="utf-8").split("\n\n")[0]))
STEM = f"hunch-{CRATE['version']}"
LICENCES = ("LICENSE-APACHE", "LICENSE-MIT")
METADATA = f"""\
Metadata-Version: 2.4
Name: hunch
Version: {CRATE["version"]}
Summary: {CRATE["description"]}
Author: The Hunch contributors
License-Expression: {CRATE["license"]}
License-File: {LICENCES[0]}
License-File: {LICENCES[1]}
Classifier: Programming Language :: Python :: Implementation :: CPython
Classifier: Typing :: Typed
Requires-Python: >=3.10
Description-Content-Type: text/markdown

"""


def platform_tag(binaries: list[bytes]) -> str:
    """With glibc, the wheel needs the latest version of it that the binaries name."""
    platform = re.sub(r"[-.]", "_", sysconfig.get_platform())
    minors = [int(minor) for binary in binaries for minor in re.findall(rb"\0GLIBC_2\.(\d+)", binary)]
    return platform.replace("linux", f"manylinux_2_{max(minors)}") if minors else platform


def write(directory: str, platform: str, files: dict[str, bytes]) -> str:
    tag, info = f"py3-none-{platform}", f"{STEM}.dist-info"
    files |= {f"{info}/licenses/{name}": (ROOT / name).read_bytes() for name in LICENCES}
    files[f"{info}/METADATA"] = METADATA.encode() + (ROOT / "docs/python.md").read_bytes()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: hunch\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = ""
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(data)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    path = Path(directory, f"{STEM}-{tag}.whl")
    path.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(path, "w") as wheel:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if "/scripts/" in name else 0o100644) << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return path.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    built = Path(os.environ.get("HUNCH_NATIVE", ROOT / "target/release"))
    library = built / {"win32": "hunch.dll", "darwin": "libhunch.dylib"}.get(sys.platform, "libhunch.so")
    command = built / f"hunch{sysconfig.get_config_var('EXE')}"
    if not (library.is_file() and command.is_file()):
        sys.exit(f"{library} or {command} is missing: run `make` first")
    package = HERE / "src/hunch"
    contents = [*sorted(package.glob("*.py")), package / "py.typed", ROOT / "include/hunch.h", library]
    files = {f"hunch/{path.name}": path.read_bytes() for path in contents}
    files[f"{STEM}.data/scripts/{command.name}"] = command.read_bytes()
    return write(wheel_directory, platform_tag([library.read_bytes(), command.read_bytes()]), files)


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """This needs nothing built. The package then uses the header and the library of the checkout."""
    return write(wheel_directory, "any", {"hunch.pth": os.fsencode(HERE / "src") + b"\n"})


if __name__ == "__main__":
    print(Path(sys.argv[1], build_wheel(sys.argv[1])))
