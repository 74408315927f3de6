"""The pytest plugin takes the change from git."""

from projects import each_pytest, last_cycle, run, shell  # noqa: F401
from support import write


def test_the_changed_modules_test_goes_first():
    for name in "cart", "mail", "café":
        write(f"{name}.py", "")
        write(f"test_{name}.py", "def test_it(): pass\n")
    write("pytest.ini", "[pytest]\n")
    write(".gitignore", "bin\n.retecs\n")
    shell("git init -q && git add . && git -c user.name=t -c user.email=t@example.org commit -qm first")
    run("--retecs-all --retecs-since HEAD")
    for name in "mail", "café", "cart":
        write(f"{name}.py", "x = 1\n")
        run("--retecs-all --retecs-since HEAD")
        assert next(iter(last_cycle())) == f"test_{name}.py::test_it"
        shell("git checkout -q .")
    assert "--retecs-since nowhere" in run("--retecs-all --retecs-since nowhere", status=4)
