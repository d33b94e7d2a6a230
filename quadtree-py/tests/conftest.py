import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture
def samples(tmp_path, monkeypatch):
    """Makes the current folder a scratch one that has the samples."""
    for sample in (ROOT / "assets/samples").iterdir():
        (tmp_path / sample.name).write_bytes(sample.read_bytes())
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(samples):
    """Runs the command that came with the wheel."""

    def run(arguments):
        program = Path(sys.executable).with_name("quadtree")
        return subprocess.run(
            [program, *arguments.split()], capture_output=True, text=True, check=False
        )

    return run


@pytest.fixture
def command_table(command):
    """The CSV that a command writes."""

    def table(arguments):
        assert command(f"{arguments} -o table.csv").returncode == 0
        return pd.read_csv("table.csv", dtype={"code": str})

    return table


@pytest.fixture
def synthetic():
    """Seeded classes 0 to 3: blocks of a side, with some noise."""

    def make(shape, side, seed=0):
        random = np.random.default_rng(seed)
        blocks = random.integers(0, 4, [length // side + 1 for length in shape])
        array = np.kron(blocks, np.ones((side, side), int))[: shape[0], : shape[1]]
        return np.where(random.random(shape) < 0.03, 1, array).astype("uint8")

    return make
