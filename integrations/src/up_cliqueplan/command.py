"""Finds the binary, and runs it."""

import atexit
import codecs
import os
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import metadata
from pathlib import Path
from typing import IO

_POLL_SECONDS = 0.02


def find_executable(executable: str | os.PathLike[str] | None) -> str:
    """Return the first there is: the given binary, `$CLIQUEPLAN`, the wheel's, the path's."""
    name = os.fspath(executable or os.environ.get("CLIQUEPLAN") or _bundled() or "cliqueplan")
    found = shutil.which(name)
    if found is None:
        raise FileNotFoundError(
            f"cannot run {name!r}: install cliqueplan, or set CLIQUEPLAN to its binary"
        )
    return found


def _bundled() -> str | None:
    # The installer's record knows the folder of scripts, which need not be on the path.
    with suppress(metadata.PackageNotFoundError):
        for file in metadata.files("cliqueplan") or ():
            if file.name in ("cliqueplan", "cliqueplan.exe"):
                return shutil.which(os.path.normpath(file.locate()))
    return None


class Run:
    """A process that writes to files, so that it never waits for a caller who is busy."""

    def __init__(self, process: subprocess.Popen[bytes], output: Path, log: IO[bytes]) -> None:
        """Use `start`."""
        self._process = process
        self._output = output
        self._log = log
        self._decoder = codecs.getincrementaldecoder("utf-8")(errors="replace")
        self.log = ""

    def poll(self, output_stream: IO[str] | None) -> bool:
        """Wait a moment, copy new messages to `output_stream`, and tell whether it still runs."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_POLL_SECONDS)
        has_ended = self._process.returncode is not None
        news = self._decoder.decode(self._log.read(), final=has_ended)
        self.log += news
        if news and output_stream is not None:
            output_stream.write(news)
        return not has_ended

    def interrupt(self) -> None:
        """Have the process report what it has, and wait for its end."""
        self._process.terminate()
        self._process.wait()

    def wait(self) -> int:
        """Return the exit status once there is one."""
        while self.poll(None):
            pass
        return self._process.returncode

    def output(self) -> str:
        """Return what went to standard output."""
        return self._output.read_text(encoding="utf-8", errors="replace")


@contextmanager
def start(command: Sequence[str | Path], folder: Path) -> Iterator[Run]:
    """Start a process with its output in `folder`. It ends with the block, at the latest."""
    output, log = folder / "stdout", folder / "stderr"
    with output.open("wb") as stdout, log.open("wb") as stderr, log.open("rb") as messages:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr)

        def end() -> None:
            process.kill()
            process.wait()

        # A generator that is suspended when Python exits may never leave the block.
        atexit.register(end)
        try:
            yield Run(process, output, messages)
        finally:
            end()
            atexit.unregister(end)
