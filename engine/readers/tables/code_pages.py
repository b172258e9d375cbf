"""Tells which old code page a text that is not UTF-8 is in.

Most such files are Windows-1252, and a detector often misjudges a few Western names. So the
detector is believed only where Windows-1252 gives text that no Western language has.
"""

import codecs
import re

WESTERN = "windows-1252"
CODE_PAGES = {
    "windows-1250": "Central European",
    "iso-8859-2": "Central European",
    "windows-1251": "Cyrillic",
    "koi8-r": "Cyrillic",
    "cp866": "Cyrillic",
    "windows-1253": "Greek",
    "windows-1254": "Turkish",
    "windows-1255": "Hebrew",
    "windows-1256": "Arabic",
    "windows-1257": "Baltic",
    "windows-1258": "Vietnamese",
    "cp874": "Thai",
    "cp932": "Japanese, Shift JIS",
    "euc-jis-2004": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5hkscs": "Traditional Chinese",
    "cp949": "Korean",
    "mac-roman": "Western, from a Mac",
    "cp850": "Western, from DOS",
}
_BY_CODEC = {codecs.lookup(name).name: name for name in CODE_PAGES}
_SAMPLE_BYTES = 64 << 10
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿ"
_NOT_WESTERN = re.compile(
    "\ufffd"  # a byte that Windows-1252 does not use
    r"|(?P<first>[À-ÿ])(?!(?P=first){3})[\x80-\U0010ffff]{3}"
    "|[ƒ†‡ˆ‰˜¤¦¨¬¯¶¸][\x80-\U0010ffff]|[\x80-\U0010ffff][ƒ†‡ˆ‰˜¤¦¨¬¯¶¸]"
    f"|[{_LETTER}][‚ƒ„†‡ˆ‰‹˜›¡¢£¤¥¦§¨©ª¬¯±²³µ¶¸¹¼½¾¿÷][a-zà-öø-ÿ]"
    r"|[a-z][ŠŽŒŸ][a-z]|\b[À-ÿ]{3}\b"
)
# Rare in the West, but where other code pages keep common letters, such as ı, ş, ğ, ě and ř.
_RARE = re.compile("[a-z][ðþýÿìøõûïñêæëèàœ][a-z]")
_LEAST_RARE = 3
_LEAST_LEAD = 0.05
"""In the detector's confidence. Lists of mixed Western names give up to about 0.02."""


def detect_code_page(data: bytes) -> str:
    """One of `CODE_PAGES`, or `WESTERN`."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(lines)[:_SAMPLE_BYTES]
    western = sample.decode(WESTERN, "replace")
    oddities = len(_NOT_WESTERN.findall(western))
    is_odd = 50 * oddities > len(sample) - len(western.encode("ascii", "ignore"))
    if not is_odd and len(set(_RARE.findall(western))) < _LEAST_RARE:
        return WESTERN

    import chardet  # Its models take a second to load, and few files need them.

    pages = [WESTERN, *CODE_PAGES]
    found = chardet.detect_all(sample, True, include_encodings=pages, compat_names=False)
    scores = {
        _BY_CODEC.get(codecs.lookup(each["encoding"]).name, WESTERN): each["confidence"]
        for each in reversed(found)
        if each["encoding"]
    }
    best = max(reversed(scores), key=scores.__getitem__, default=WESTERN)
    lead = scores.get(best, 0) - scores.get(WESTERN, 0)
    return best if is_odd or lead >= _LEAST_LEAD else WESTERN
