"""Finds and calls the program that was installed with this package."""

from __future__ import annotations

import functools
import importlib.metadata
import json
import os
import subprocess
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ._errors import FloodstudyError, InputError

NAME = "floodstudy.exe" if os.name == "nt" else "floodstudy"

Reply = dict[str, Any]


def _places() -> Iterator[Path]:
    packages = Path(__file__).resolve().parent.parent
    # Where `pip install --target` puts it.
    yield packages / "bin" / NAME
    for installed in importlib.metadata.distributions(name="floodstudy", path=[str(packages)]):
        yield from (Path(str(file.locate())) for file in installed.files or [] if file.name == NAME)
    yield Path(sysconfig.get_path("scripts")) / NAME


def program() -> Path:
    """The path of the program. PATH is not searched, since another version may stand there."""
    for place in _places():
        if place.is_file():
            return place.resolve()
    raise FloodstudyError("the program floodstudy is not installed beside this package. Install the wheel, or a clone, with pip")


@functools.cache
def _found() -> Path:
    return program()


def request(call: str, folder: Path | None = None, /, **fields: Any) -> Reply:
    """The program's reply, as the manual's page on requests describes it. Each request has its own process, which Ctrl-C ends."""
    text = json.dumps({"call": call, **fields}, allow_nan=False)
    with subprocess.Popen([_found(), "request"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=folder) as process:
        try:
            output, complaint = process.communicate(text.encode())
        except BaseException:
            # It must have ended before its folder is removed.
            process.kill()
            process.wait()
            raise
    if process.returncode not in (0, 1) or not output:
        raise FloodstudyError(f"floodstudy was stopped with status {process.returncode}. {complaint.decode(errors='replace')}".strip())
    reply: Reply = json.loads(output)
    if "error" in reply:
        raise InputError(reply["error"])
    return reply
