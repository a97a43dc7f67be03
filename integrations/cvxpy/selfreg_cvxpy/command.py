"""Runs ``selfreg solve``."""

import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from cvxpy.error import SolverError

from . import binary

#: The options that carry the answer back, which are not the caller's to set.
RESERVED = ("solution", "json", "quiet")
#: The last lines of the log hold the reason for a failure.
REASON_LINES = 20


def flags(options: Mapping[str, object]) -> list[str]:
    """``time_limit=5`` is ``--time-limit=5``, and ``presolve=False`` is ``--no-presolve``."""
    found = []
    for name, value in options.items():
        if name in RESERVED:
            raise SolverError(f"the option {name} cannot be given through CVXPY")
        flag = name.replace("_", "-")
        if value is False:
            found.append(f"--no-{flag}")
        elif value is not None and value is not True:
            found.append(f"--{flag}={value}")
        elif value is True and name != "presolve":
            found.append(f"--{flag}")
    return found


def solve(command: str, problem: binary.Document, options: Mapping[str, object], verbose: bool) -> binary.Document:
    program = shutil.which(command)
    if program is None:
        raise SolverError(f"the command {command} was not found: put it on the PATH, or pass SELFREG(command=path)")
    with tempfile.TemporaryDirectory(prefix="selfreg-") as folder:
        source, answer = Path(folder, "problem.selfreg"), Path(folder, "solution.selfreg")
        arguments = [program, "solve", str(source), f"--solution={answer}", *flags(options)]
        binary.write(source, problem)
        code, log = run(arguments if verbose else [*arguments, "--quiet"], verbose)
        if not answer.exists():
            reason = "".join(log[-REASON_LINES:]).replace(f"{source}: ", "").strip()
            raise SolverError(f"selfreg ended with code {code}: {reason}")
        return binary.read(answer)


def run(arguments: list[str], verbose: bool) -> tuple[int, list[str]]:
    """The log goes through ``print``, line by line, so that a notebook shows it too."""
    log = []
    with subprocess.Popen(
        arguments,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            for line in process.stdout or ():
                log.append(line)
                if verbose:
                    print(line, end="", flush=True)
        except BaseException:
            process.kill()
            raise
    return process.returncode, log
