"""Gives codes to the notes that were stored as bare sentences, as release 1.0.0 stored them.

These patterns describe stored data, so they stay as they are when today's notes are reworded. No
note that has a code comes here. They match from the start, since further on a note may quote a
name or a keyword, which can be any words.
"""

import re

UNCODED = "uncoded"

_CAUTIONS = {
    "viral": r"At these probabilities the message goes viral, ",
    "cut_short": r"(D-)?SSA did not reach its stop ",
    "unexplained": r"Baselines, roles, simulated campaigns and scenarios are left out: ",
    "proof_short": r"[\d.]+% of the best possible reach is proven, .* memory budget ",
}
_OTHERS = {
    "goal_unmet": r"The goal of \S+ (is impossible within these limits|was not met, though)",
    "short_of_goal": r"The previous list now falls short of the goal, ",
    "undirected_rows": r"Read [\d,]+ rows? marked as undirected both ways\.",
}


def recognise(sentence: str) -> tuple[str, bool]:
    """Its code, and whether it is a caution. Only the notes that code looks for are known."""
    for code, pattern in (_CAUTIONS | _OTHERS).items():
        if re.match(pattern, sentence):
            return code, code in _CAUTIONS
    return UNCODED, False
