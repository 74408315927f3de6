import time

import pytest

n = [0]


@pytest.fixture(scope="module")
def server():
    n[0] += 1
    time.sleep(0.3)
    yield


def pytest_terminal_summary(terminalreporter):
    terminalreporter.write_line(f"SETUPS {n[0]}")
