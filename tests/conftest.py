import signal

import pytest
from hypothesis import HealthCheck, settings

import pyndr

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# A shell's background job ignores Ctrl-C, and the tests that press it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a new file, and gives its path."""

    def write_file(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def model_of(write):
    """The model with these clauses."""
    return lambda clauses: pyndr.load_model(write(f"pyndr_model(1).\n{clauses}", "written.pl"))


@pytest.fixture(scope="session")
def gripper_examples():
    return pyndr.generate("slippery-gripper", 400, seed=11)


@pytest.fixture(scope="session")
def gripper_model(gripper_examples):
    return pyndr.learn(gripper_examples)
