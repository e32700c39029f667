"""gr-undertone's blocks in a GNU Radio flowgraph.

    receiver = undertone.Block("qcsp-rx", profile="n120", sps=8)
    top.connect(radio, receiver)
    top.msg_connect(receiver, "out", printer, "print")

Each block is a blockrunner process that starts and ends with the flowgraph.
"""

from ._block import Block, grc_block
from ._process import VERSION, Error

__all__ = ["Block", "Error", "grc_block"]
__version__ = VERSION
