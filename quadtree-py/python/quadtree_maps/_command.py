"""The `quadtree` command."""

import sys

from . import _native


def main() -> int:
    """Runs the command with the process's arguments, and gives its exit status."""
    return _native.command(["quadtree", *sys.argv[1:]])
