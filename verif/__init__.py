"""The cocotb regression of an emitted project: `python -m verif DIR`."""

__all__: list[str] = []
