"""The layout's import rules, and the wheel away from the checkout."""

import ast
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "spec": set(),
    "ref": {"spec"},
    "codegen": {"spec"},
    "hls": {"spec.support"},
    "reports": {"spec.support"},
    "verif": {"spec", "ref", "codegen", "hls", "reports"},
}
# Only what opens or writes files may lean on a library.
SPEC_LIBRARIES = {
    "design_file.py": {"tomli_w"},
    "support": {"platformdirs", "filelock", "msgspec"},
    "formats": {"numpy", "scipy"},
}


def imports(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_a_package_imports_only_what_it_may(package):
    for file in (ROOT / package).rglob("*.py"):
        prints = file.name == "__main__.py" or "commands" in file.parts
        allowed = MAY_IMPORT[package] | {package} | ({"reports"} if prints else set())
        for module in imports(file):
            if module.partition(".")[0] in (*MAY_IMPORT, "bench", "tests"):
                assert any(f"{module}.".startswith(f"{name}.") for name in allowed), (file, module)


def test_the_models_of_the_spec_need_only_the_standard_library():
    for file in (ROOT / "spec").rglob("*.py"):
        packages = {module.partition(".")[0] for module in imports(file)}
        allowed = SPEC_LIBRARIES.get(file.relative_to(ROOT / "spec").parts[0], set())
        assert packages <= sys.stdlib_module_names | {"spec"} | allowed, file


def test_only_reports_draws_with_rich():
    for package in [*MAY_IMPORT, "bench"]:
        for file in (ROOT / package).rglob("*.py"):
            drawn = {module for module in imports(file) if module.partition(".")[0] == "rich"}
            assert not drawn or package == "reports", file
            assert "rich.table" not in drawn or file == ROOT / "reports/render.py"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The wheel, installed by pip into a folder of its own."""
    folder = tmp_path_factory.mktemp("wheel")
    build = ["build", "--wheel", "--no-isolation", "-o", folder, ROOT]
    install = ["pip", "install", "--no-index", "--no-deps", "--no-compile", "-t", folder / "site"]
    subprocess.run([sys.executable, "-m", *build], check=True, capture_output=True)
    (wheel,) = folder.glob("hars_ldpc-*.whl")
    subprocess.run([sys.executable, "-m", *install, wheel], check=True, capture_output=True)
    return folder / "site"


@pytest.fixture
def installed(site, tmp_path):
    """Runs a program on that installation, among a user's files that have our packages' names."""
    for package in MAY_IMPORT:
        (tmp_path / f"{package}.py").write_text("raise SystemExit('shadowed')")

    def run(*words):
        environment = os.environ | {"PYTHONPATH": str(site)}
        return subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)

    return run


def test_the_wheel_has_every_file(site):
    for package in MAY_IMPORT:
        for file in (ROOT / package).rglob("*.*"):
            assert "__pycache__" in file.parts or (site / file.relative_to(ROOT)).exists()


def test_the_hars_command_is_not_shadowed_and_names_itself(site, installed, tmp_path):
    hars = site / "bin" / "hars"
    assert (
        "Next: hars hls csim out" in installed(hars, "codegen", "wimax-576-r12", "-o", "out").stdout
    )
    assert (tmp_path / "out/src/core.h").is_file()
    words = ["ref", "ber", "wimax-576-r12", "--ebn0", "4", "--frames", "1e1", "--json"]
    assert json.loads(installed(hars, *words).stdout)["command"].split() == ["hars", *words]
    assert "  hars hls csim build/wimax" in installed(hars, "hls", "csim", "--help").stdout
    refused = installed(hars, "hls", "csim", "nowhere")
    assert (refused.returncode, "`hars codegen DESIGN`" in refused.stderr) == (2, True)
    assert installed(hars, "nothing").returncode == 2


def test_a_missing_extra_is_installed_without_a_checkout_or_our_name(installed, tmp_path):
    def command(prefix):
        script = (
            f"import sys; sys.prefix = {str(prefix)!r}; from spec.support import extras; "
            "print(extras.install_command('calibrate'))"
        )
        return shlex.split(installed(sys.executable, "-P", "-c", script).stdout)

    assert command(tmp_path) == [sys.executable, "-m", "pip", "install", "cma>=4"]
    (tmp_path / "pipx_metadata.json").touch()
    assert command(tmp_path) == ["pipx", "inject", tmp_path.name, "cma>=4"]
