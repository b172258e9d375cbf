"""The paper's algorithms: SSA, D-SSA and what they share."""

import math

GREEDY_SHARE = 1 - 1 / math.e
"""Of the best coverage of a pool, greedy is sure to reach this much."""
