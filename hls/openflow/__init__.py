"""The open flow: free-running HLS C++ to Verilog, without Vitis."""

from hls.openflow.lowering import Lowered, lower

__all__ = ["Lowered", "lower"]
