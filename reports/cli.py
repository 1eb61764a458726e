"""What all commands share: argument parsing, printing, progress and exit statuses."""

import argparse
import json
import os
import sys
from collections.abc import Callable

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

OK = 0
CHECK_FAILED = 1
BAD_INPUT = 2
INTERRUPTED = 130


def console(*, stderr: bool = False) -> Console:
    """A console on which users' text is never taken for markup."""
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def say(message: str) -> None:
    """Print a line unwrapped, so that paths and commands can be copied."""
    console().print(message, soft_wrap=True)


def warn(message: str) -> None:
    console(stderr=True).print(f"warning: {message}", style="yellow", soft_wrap=True)


def complain(message: str) -> None:
    console(stderr=True).print(f"error: {message}", style="red", soft_wrap=True)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2))


def progress() -> Progress:
    """A progress bar on standard error, shown only on a terminal."""
    screen = console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=screen,
        transient=True,
        disable=not screen.is_terminal,
    )


def parser(package: str, description: str, example: str) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        prog=f"python -m {package}",
        description=description,
        epilog=f"example:\n  {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def subcommand(
    commands: "argparse._SubParsersAction[argparse.ArgumentParser]",
    name: str,
    description: str,
    example: str,
) -> argparse.ArgumentParser:
    return commands.add_parser(
        name,
        help=description,
        description=description,
        epilog=f"example:\n  {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )


def run(command: Callable[[], int], *user_errors: type[Exception]) -> int:
    """Run a command, turning what a user can mend into one message and an exit status."""
    try:
        return command()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Keeps the interpreter's last flush from complaining about `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return OK
    except user_errors as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    complain(message)
    return BAD_INPUT
