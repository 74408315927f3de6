import time

import pytest


@pytest.fixture(scope="session", autouse=True)
def database():
    time.sleep(1.2)
    yield
