"""Writes the manual's reference of the Python API, from signatures and docstrings."""

import ast
import inspect
import sys
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from bench.figures import ROOT
from reports import cli
from spec.support.errors import InputError
from spec.support.files import write_atomically

PAGE = ROOT / "docs" / "api.md"
PACKAGES = ("spec", "ref", "codegen", "hls", "hls.openflow", "verif", "reports")

_WIDTH = 100
_HEAD = """\
# Python API

<!-- Written by `python -m bench.api`. Edit the docstrings, not this page. -->

These are the names in each package's `__all__`, with their signatures and docstrings. Bad input
raises `spec.InputError`. For examples, see [Simulation](simulation.md#from-python),
[Designs](designs.md#changing-a-design) and [Interfaces](interface.md#packing-in-python).
"""


def page() -> str:
    paragraphs = [_HEAD.strip()]
    first_names: dict[int, str] = {}
    for package in map(import_module, PACKAGES):
        if package.__all__:
            paragraphs += [f"## `{package.__name__}`", inspect.getdoc(package) or ""]
        for short_name in package.__all__:
            name, value = f"{package.__name__}.{short_name}", getattr(package, short_name)
            first = first_names.setdefault(id(value), name)
            paragraphs.append(f"### `{name}`")
            paragraphs += entry(name, value) if first == name else [f"The same as `{first}`."]
    return "\n\n".join(paragraphs) + "\n"


def entry(name: str, value: Any) -> list[str]:
    """From the source, since inspect.signature prints annotations differently in each Python."""
    if not (inspect.isclass(value) or inspect.isroutine(value)):
        return [f"A constant of type `{type(value).__name__}`."]
    node = ast.parse(inspect.getsource(value)).body[0]
    assert isinstance(node, ast.ClassDef | ast.FunctionDef)
    docstring = ast.get_docstring(node)
    if not docstring:
        raise InputError(f"{name} is public but has no docstring: give it one")
    if isinstance(node, ast.FunctionDef):
        return [_code(_signature(node)), docstring]
    members = [f"- {member}" for member in _members(node)]
    return [_code(_fields(node)), docstring, *(["\n".join(members)] if members else [])]


def _code(lines: Iterator[str]) -> str:
    return "\n".join(["```python", *lines, "```"])


def _signature(function: ast.FunctionDef) -> Iterator[str]:
    parameters = list(_parameters(function))
    start, end = f"def {function.name}(", f"){_result(function)}"
    if len(line := start + ", ".join(parameters) + end) <= _WIDTH:
        yield line
    else:
        yield from (start, *(f"    {parameter}," for parameter in parameters), end)


def _parameters(function: ast.FunctionDef) -> Iterator[str]:
    def shown(parameter: ast.arg, default: ast.expr | None = None) -> str:
        return _declared(parameter.arg, parameter.annotation, default)

    arguments = function.args
    positional = arguments.posonlyargs + arguments.args
    defaults = [None] * (len(positional) - len(arguments.defaults)) + arguments.defaults
    for parameter, default in zip(positional, defaults, strict=True):
        if parameter.arg not in ("self", "cls"):
            yield shown(parameter, default)
    if arguments.vararg or arguments.kwonlyargs:
        yield "*" + (shown(arguments.vararg) if arguments.vararg else "")
    yield from map(shown, arguments.kwonlyargs, arguments.kw_defaults)
    if arguments.kwarg:
        yield "**" + shown(arguments.kwarg)


def _result(function: ast.FunctionDef) -> str:
    return f" -> {_type(function.returns)}" if function.returns else ""


def _type(annotation: ast.expr) -> str:
    """Without the quotes of a forward reference."""
    return (
        str(annotation.value) if isinstance(annotation, ast.Constant) else ast.unparse(annotation)
    )


def _declared(name: str, annotation: ast.expr | None, default: ast.expr | None) -> str:
    typed = f"{name}: {_type(annotation)}" if annotation else name
    return f"{typed} = {ast.unparse(default)}" if default else typed


def _default(value: ast.expr | None) -> ast.expr | None:
    """Of a dataclass's `field(...)`, a caller needs only the default."""
    if not (isinstance(value, ast.Call) and ast.unparse(value.func) == "field"):
        return value
    options = {keyword.arg: keyword.value for keyword in value.keywords}
    if factory := options.get("default_factory"):
        return ast.Call(factory, [], [])
    return options.get("default")


def _fields(class_: ast.ClassDef) -> Iterator[str]:
    yield from (f"@{ast.unparse(decorator)}" for decorator in class_.decorator_list)
    bases = ", ".join(map(ast.unparse, class_.bases))
    yield f"class {class_.name}({bases})" if bases else f"class {class_.name}"
    for node in class_.body:
        if isinstance(node, ast.AnnAssign) and not ast.unparse(node).startswith("_"):
            name = ast.unparse(node.target)
            yield f"    {_declared(name, node.annotation, _default(node.value))}"
        elif isinstance(node, ast.FunctionDef) and node.name == "__init__":
            yield from (f"    {line}" for line in _signature(node))


def _members(class_: ast.ClassDef) -> Iterator[str]:
    for node in class_.body:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            if any(ast.unparse(each).endswith("property") for each in node.decorator_list):
                shown = node.name + _result(node).replace(" ->", ":", 1)
            else:
                shown = f"{node.name}({', '.join(_parameters(node))}){_result(node)}"
            yield " ".join([f"`{shown}`", *(ast.get_docstring(node) or "").split()])


def main() -> int:
    cli.parser("bench.api", __doc__, "python -m bench.api").parse_args()
    write_atomically(PAGE, page())
    cli.say(f"Wrote {PAGE.relative_to(ROOT)}")
    return cli.OK


if __name__ == "__main__":
    sys.exit(cli.run(main, InputError))
