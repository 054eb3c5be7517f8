"""A build backend (PEP 517 and 660) without dependencies, so that pip needs no network."""

from __future__ import annotations

import base64
import hashlib
import io
import re
import tarfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PROJECT: dict[str, str] = dict(
    re.findall(r'(?m)^([a-z-]+) = "(.*)"$', (ROOT / "pyproject.toml").read_text("utf-8")))
STEM = f"{PROJECT['name']}-{PROJECT['version']}"
WHEEL = b"Wheel-Version: 1.0\nGenerator: pktsync\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def metadata() -> bytes:
    fields = {"Metadata-Version": "2.1", "Name": PROJECT["name"], "Version": PROJECT["version"],
              "Summary": PROJECT["description"], "License": PROJECT["license"],
              "Requires-Python": PROJECT["requires-python"],
              "Description-Content-Type": "text/markdown"}
    header = "".join(f"{name}: {value}\n" for name, value in fields.items())
    return header.encode() + b"\n" + (ROOT / PROJECT["readme"]).read_bytes()


def package_files() -> dict[str, bytes]:
    paths = [*sorted(ROOT.glob("pktsync/*.py")), ROOT / "pktsync/py.typed"]
    return {f"pktsync/{path.name}": path.read_bytes() for path in paths}


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(folder: str, files: dict[str, bytes]) -> str:
    info = f"{STEM}.dist-info"
    files = {**files, f"{info}/METADATA": metadata(), f"{info}/WHEEL": WHEEL}
    record = "".join(record_line(*file) for file in files.items()) + f"{info}/RECORD,,\n"
    files[f"{info}/RECORD"] = record.encode()
    path = Path(folder, f"{STEM}-py3-none-any.whl")
    with zipfile.ZipFile(path, "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)  # its fixed date makes the wheel reproducible
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return path.name


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    return write_wheel(wheel_directory, package_files())


def build_editable(wheel_directory: str, config_settings: object = None,
                   metadata_directory: object = None) -> str:
    return write_wheel(wheel_directory, {"pktsync.pth": bytes(ROOT) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    path = Path(sdist_directory, f"{STEM}.tar.gz")
    with tarfile.open(path, "w:gz") as archive:
        for name in ["pyproject.toml", "backend.py", PROJECT["readme"], *package_files()]:
            archive.add(ROOT / name, f"{STEM}/{name}")
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(metadata())
        archive.addfile(entry, io.BytesIO(metadata()))
    return path.name
