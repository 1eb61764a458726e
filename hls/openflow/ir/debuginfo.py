"""The C++ names, types and lines behind the IR, from its debug metadata."""

import re
from collections.abc import Callable
from functools import cache

from hls.openflow.errors import Location
from hls.openflow.ir.layout import Field, Scalar, Struct, Type, array_of

_ENTRY = re.compile(r"^(!\d+) = (?:distinct )?(.*)$", re.MULTILINE)
_FIELD = re.compile(r'(\w+): ("[^"]*"|[^,)]+)')
_AP_INT = re.compile(r"ap_(int|uint|int_base)<(\d+)(, true)?")
_ARGUMENT = re.compile(r"\b(?!void\b)[A-Za-z_]\w*\b(?!::)")
_POINTERS = ("DW_TAG_pointer_type", "DW_TAG_reference_type", "DW_TAG_rvalue_reference_type")


def unquote(text: str) -> bytes:
    """The bytes of an LLVM string."""
    return re.sub(
        rb"\\(\\|[0-9A-Fa-f]{2})",
        lambda found: b"\\" if found[1] == b"\\" else bytes([int(found[1], 16)]),
        text.strip('"').encode(),
    )


class DebugInfo:
    def __init__(self, ir: str) -> None:
        self._texts = dict(_ENTRY.findall(ir))
        self.fields: Callable[[str], dict[str, str]] = cache(
            lambda ref: dict(_FIELD.findall(self._texts.get(ref, "")))
        )
        self._type = cache(lambda ref: self._build(self.fields(ref)))

    def name(self, ref: str) -> str:
        """A variable's or function's name, without template arguments."""
        return self.fields(ref).get("name", "").strip('"').partition("<")[0]

    def qualified_name(self, ref: str) -> str:
        """With the innermost namespace, as `lanes::receive`."""
        return f"{self.name(self.fields(ref).get('scope', ''))}::{self.name(ref)}"

    def scope(self, ref: str) -> str:
        """Where a variable is declared, as `layered::next_turn<Checker>`: from the innermost
        namespace on, and with the names among the template arguments."""
        outer = self.fields(ref).get("scope")
        if outer is None or "filename" in self.fields(outer):
            return ""
        if self._texts[outer].startswith("!DINamespace"):
            return self.name(outer)
        name, _, arguments = self.fields(outer).get("name", "").strip('"').partition("<")
        if words := dict.fromkeys(_ARGUMENT.findall(arguments)):
            name += f"<{', '.join(words)}>"
        return "::".join(filter(None, (self.scope(outer), name)))

    def location(self, ref: str) -> Location:
        fields = self.fields(ref)
        line = int(fields.get("line", 0))
        while fields and "file" not in fields:
            fields = self.fields(fields["scope"])
        source = self.fields(fields.get("file", ""))
        file, folder = (
            unquote(source.get(key, "")).decode(errors="replace")
            for key in ("filename", "directory")
        )
        # Clang moves whatever a path shares with the working directory into `directory`.
        return Location(file if file[:1] == "/" or not folder else f"{folder}/{file}", line)

    def variable_type(self, ref: str) -> Type:
        return self._type(self.fields(ref)["type"])

    def parameter_types(self, function: str) -> list[Type | None]:
        """What each parameter refers to; None for one passed by value."""
        signature = self.fields(self.fields(function)["type"])
        found = [self.fields(ref) for ref in self._list(signature["types"])[1:]]
        return [
            self._type(entry["baseType"]) if entry.get("tag") in _POINTERS else None
            for entry in found
        ]

    def _list(self, ref: str) -> list[str]:
        return re.findall(r"!\d+|null", self._texts.get(ref, ""))

    def _build(self, fields: dict[str, str]) -> Type:
        tag, name = fields.get("tag"), fields.get("name", "").strip('"')
        size = int(fields.get("size", 0)) // 8
        if tag in _POINTERS:
            return Scalar(8, 64)
        if "encoding" in fields:
            width = 1 if name == "bool" else int(fields.get("dataSize", 8 * size))
            return Scalar(size, width, fields["encoding"].startswith("DW_ATE_signed"))
        if found := _AP_INT.match(name):
            return Scalar(size, int(found[2]), found[1] == "int" or bool(found[3]))
        members = [self.fields(ref) for ref in self._list(fields.get("elements", ""))]
        if tag == "DW_TAG_array_type":
            whole = self._type(fields["baseType"])
            for subrange in reversed(members):
                whole = array_of(whole, int(subrange.get("count", 0)))
            return whole
        if tag == "DW_TAG_enumeration_type":
            return self._enumeration(fields, [int(member["value"]) for member in members])
        if "baseType" in fields:
            return self._type(fields["baseType"])
        if tag == "DW_TAG_union_type" or any("BitField" in m.get("flags", "") for m in members):
            return Scalar(size, 8 * size)
        parts = [
            Field(
                member.get("name", "").strip('"'),
                int(member.get("offset", 0)) // 8,
                self._type(member["baseType"]),
            )
            for member in members
            if member.get("tag") in ("DW_TAG_member", "DW_TAG_inheritance")
            and "StaticMember" not in member.get("flags", "")
        ]
        return Struct(name, tuple(parts), size)

    def _enumeration(self, fields: dict[str, str], values: list[int]) -> Type:
        """A plain enum holds only the bits of its values; one with a stated type holds it all."""
        base = self._type(fields["baseType"])
        plain = self.name(fields["baseType"]) == "unsigned int"
        if not plain or not values or "EnumClass" in fields.get("flags", ""):
            return base
        return Scalar(base.size, max(max(values).bit_length(), 1))
