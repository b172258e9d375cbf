"""What the columns of a table of accounts are usually called, surest title first."""

_UNIT = "(?:in)?(?:usd|eur|gbp|chf|cad|aud|jpy|inr|idr|brl|rp|dollars?|euros?|(?:per)?post)*"
_PLATFORM = "twitter|x|instagram|insta|ig|tiktok|youtube|bluesky|linkedin"

HANDLES = f"(?:{_PLATFORM}|user|account|author|creator|influencer)?(?:handle|screenname|username)"
SURE_ACCOUNTS = (
    HANDLES,
    "(?:account|user|author|influencer|creator|seed|candidate|node)s?|vertex|compte|konto|cuenta",
    "(?:account|user|author|node|twitter)?id(?:str)?",
    "(?:account|user|author|node|influencer|creator|display|full)?names?|label|nom|nombre",
)
ACCOUNTS = (
    *SURE_ACCOUNTS,
    # Alone at the top of a list, these may be accounts themselves.
    f"(?:influencer|creator)?(?:{_PLATFORM}|channel|kol|talent)(?:name|account)?",
    f"(?:{_PLATFORM}|account|channel)?(?:profile(?:url|link)?|url|link)",
)
WEIGHTS = ("weights?|gewicht|poids|peso", "score|value|interest|relevance|count|benefit")
FEES = (
    f"(?:post|influencer|creator|account)?fees?{_UNIT}|honorar|tarifa?",
    f"(?:post)?(?:prices?|costs?|preis|kosten|prix|cout|precio|costo|coste|prezzo){_UNIT}",
    f"(?:post|base|flat)?(?:rates?(?:card)?|quote|amount){_UNIT}",
)
FACTS = (
    *FEES[:2],
    ".*(?:followers|subscribers|following|engagement).*|(?:first|last|sur|given|family)name",
    "e?mail(?:address)?|phone|bio(?:graphy)?|company|position|verified|rates?|niche|.*country.*",
)
"""Columns that describe an account."""
MEANINGS = {
    "label": ("label", HANDLES, ACCOUNTS[3]),
    "segment": ("segments?", "group|category|community|cluster|tier|niche|modularityclass"),
    "followers": (
        f"(?:user|author|publicmetrics|num|numberof|n|total|{_PLATFORM})*followers?(?:count)?",
        "subscribers?(?:count)?|abonnes|seguidores",
    ),
    "fee": FEES[:2],
}
