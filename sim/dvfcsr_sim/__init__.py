"""Co-simulation with cocotb, and proofs with SymbiYosys."""

from dvfcsr.errors import ToolError

from .monitor import Coverage, MismatchError, StreamMonitor
from .proof import Proof, prove
from .verification import Verification, verify

__all__ = [
    "Coverage",
    "MismatchError",
    "Proof",
    "StreamMonitor",
    "ToolError",
    "Verification",
    "prove",
    "verify",
]
