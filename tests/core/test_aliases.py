import ast
import re
import subprocess
import sys

import pytest

from core.moved import MOVED
from tests.releases.surface import PACKAGES, ROOT

# These may name old paths: they are released, or are about the old paths.
EXEMPT = re.compile(r"/migrations/000|^core/moved\.py$|^tests/core/test_aliases\.py$|^docs/integrating\.md$")


def python(code, *options):
    return subprocess.run([sys.executable, *options, "-c", code], capture_output=True, text=True, cwd=ROOT)


@pytest.mark.slow
def test_an_old_path_gives_the_new_module_and_warns_at_the_importing_line():
    result = python("import core.batches\nfrom participants import batches\nprint(batches is core.batches)")
    assert result.stdout == "True\n"
    assert "<string>:2: DeprecationWarning: participants.batches has moved to core.batches." in result.stderr


@pytest.mark.slow
def test_an_old_name_gives_the_new_object_and_warns_at_the_line_that_uses_it():
    from code_lists import changes

    with pytest.warns(
        DeprecationWarning, match="changes.Change has moved to code_lists.changes.CodeChange"
    ) as seen:
        assert changes.Change is changes.CodeChange
    assert [warning.filename for warning in seen] == [__file__]
    assert not hasattr(changes, "NeverThere")


@pytest.mark.slow
def test_released_migrations_load_their_old_paths_without_a_warning():
    result = python("__import__('gateway.migrations.0002_indexes_for_pages')", "-W", "error")
    assert (result.returncode, result.stderr) == (0, "")


def paths_named_in(path):
    """Dotted paths in any text, and in Python what is imported or taken from an imported module."""
    text = path.read_text()
    yield from re.findall(r"\b[a-z_]+(?:\.\w+)+", text)
    if path.suffix == ".py":
        for node in ast.walk(ast.parse(text)):
            for each in node.names if isinstance(node, ast.ImportFrom) else ():
                yield (imported := f"{node.module}.{each.name}")
                yield from (
                    f"{imported}.{name}" for name in re.findall(rf"\b{re.escape(each.name)}\.(\w+)", text)
                )


def test_the_project_uses_no_old_path():
    old = {path.replace(":", ".") for path in MOVED}
    old |= {
        f"{MOVED[module]}.{name}"
        for module, _, name in (path.partition(":") for path in MOVED)
        if name and module in MOVED
    }
    folders = (*PACKAGES, "benchmarks", "deploy", "docs", "drill", "templates", "tests")
    files = [
        path
        for folder in folders
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".md", ".html") and not EXEMPT.search(str(path.relative_to(ROOT)))
    ]
    assert len(files) > 700
    used = [
        f"{path.relative_to(ROOT)}: {named}"
        for path in files
        for named in set(paths_named_in(path))
        if any(".".join(named.split(".")[:length]) in old for length in range(2, 6))
    ]
    assert used == []


def test_a_moved_module_leaves_no_file_behind():
    modules = [path.replace(".", "/") for path in MOVED if ":" not in path]
    assert [name for name in modules if (ROOT / f"{name}.py").exists()] == []
