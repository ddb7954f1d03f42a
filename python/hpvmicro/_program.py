"""Finding the program, running it, and stopping it."""

import contextlib
import importlib.metadata
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from ._errors import InputError, RunError
from ._progress import Bar

BAD_INPUT = 2
STOP = b"\x03"
# Seconds that the program has to tidy up, as after a signal.
GRACE = 15


def find() -> str:
    """The PATH is not searched: a kernel's may lead to another version."""
    if chosen := os.environ.get("HPVMICRO_PROGRAM"):
        return os.path.expanduser(chosen)
    name = "hpvmicro.exe" if sys.platform == "win32" else "hpvmicro"
    # pip install --target puts it here, and records another place.
    places = [Path(__file__).parent.parent / "bin" / name]
    with contextlib.suppress(importlib.metadata.PackageNotFoundError):
        files = importlib.metadata.files("hpvmicro") or []
        places += [Path(file.locate()) for file in files if file.name == name]
    for place in places:
        if place.is_file():
            return str(place)
    raise RunError(
        "the program hpvmicro is missing; install the package again, "
        "or set HPVMICRO_PROGRAM to the program's path"
    )


def call(
    command: str, arguments: list[str], warn: Callable[[str], None], stdin: str = ""
) -> bytes:
    """Run a command and return its output. However this ends, the program has ended."""
    message = []
    flags = ["--progress=json", "--stop-with-stdin"]
    with tempfile.TemporaryFile() as output, contextlib.closing(Bar()) as bar:
        with _running([command, *flags, *arguments], stdin, output) as (process, lines):
            for line in lines:
                event = _event(line)
                if event is None:
                    message.append(line)
                elif "warning" in event:
                    warn(event["warning"])
                elif "task" in event:
                    bar.show(
                        event["task"], event["done"], event["total"], event["note"]
                    )
            status = process.wait()
        if status == 0:
            output.seek(0)
            return output.read()
    text = "".join(message).strip().removeprefix("hpvmicro: ")
    # Go's runtime too exits with 2, where it crashes or runs out of memory.
    if status == BAD_INPUT and message and message[0].startswith("hpvmicro: "):
        raise InputError(text)
    raise RunError(text or f"the program was ended from outside, with status {status}")


def _event(line: str) -> dict[str, Any] | None:
    with contextlib.suppress(ValueError):
        if isinstance(event := json.loads(line), dict):
            return event
    return None


@contextlib.contextmanager
def _running(
    arguments: list[str], stdin: str, output: IO[bytes]
) -> Iterator[tuple[subprocess.Popen[bytes], Iterator[str]]]:
    program = find()
    try:
        process = subprocess.Popen(
            [program, *arguments],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise RunError(f"cannot start {program}: {error.strerror}") from error
    assert process.stdin and process.stderr
    try:
        lines = _follow(process.stderr)
        with contextlib.suppress(OSError):  # it has refused a flag, and will say so
            process.stdin.write(stdin.encode())
            process.stdin.flush()
        yield process, lines
    finally:
        # A second signal, after a terminal's own, would end it without tidying up.
        try:
            with contextlib.suppress(OSError), process.stdin:
                process.stdin.write(STOP)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(GRACE)
        finally:
            process.kill()
            process.wait()


def _follow(stream: IO[bytes]) -> Iterator[str]:
    """A thread reads, so that the pipe is emptied while the program is stopping too."""
    lines: queue.Queue[bytes] = queue.Queue()

    def read() -> None:
        with stream:
            for line in stream:
                lines.put(line)
        lines.put(b"")

    def take() -> bytes:
        while True:
            # On Windows no interrupt ends a wait.
            with contextlib.suppress(queue.Empty):
                return lines.get(timeout=0.1)

    threading.Thread(target=read, daemon=True).start()
    return (line.decode(errors="replace") for line in iter(take, b""))
