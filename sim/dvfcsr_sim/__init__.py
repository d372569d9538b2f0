"""Co-simulation with cocotb, and proofs with SymbiYosys."""

from .monitor import Coverage, MismatchError, StreamMonitor
from .toolchain import ToolError
from .verification import Verification, verify

__all__ = ["Coverage", "MismatchError", "StreamMonitor", "ToolError", "Verification", "verify"]
