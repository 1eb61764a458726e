"""From a design to a self-contained Vitis HLS project."""

from codegen.board import Board, load_board
from codegen.project import Emitted, emit
from codegen.records import ExtendedResults, Results, pack, unpack

__all__ = ["Board", "Emitted", "ExtendedResults", "Results", "emit", "load_board", "pack", "unpack"]
