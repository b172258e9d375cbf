"""What the columns of a table of accounts are usually called, surest title first."""

_UNIT = "(?:in)?(?:usd|eur|gbp|chf|cad|aud|jpy|dollars?|euros?|perpost)*"

HANDLES = "(?:twitter|x|instagram|tiktok|user|account|author)?(?:handle|screenname|username)"
ACCOUNTS = (
    HANDLES,
    "(?:account|user|author|influencer|creator|seed|candidate|node)s?|vertex|compte|konto|cuenta",
    "(?:account|user|author|node|twitter)?id(?:str)?",
    "(?:account|user|author|node|influencer|creator|display|full)?names?|label|nom|nombre",
)
WEIGHTS = ("weights?|gewicht|poids|peso", "score|value|interest|relevance|count|benefit")
FEES = (
    f"(?:post|influencer|creator|account)?fees?{_UNIT}|honorar|tarifa?",
    f"(?:post)?(?:prices?|costs?|preis|kosten|prix|cout|precio|costo|coste|prezzo){_UNIT}",
    f"(?:post)?(?:rate|quote|amount){_UNIT}",
)
MEANINGS = {
    "label": ("label", HANDLES, ACCOUNTS[3]),
    "segment": ("segments?", "group|category|community|cluster|tier|niche|modularityclass"),
    "followers": (
        "(?:user|author|publicmetrics|num|numberof|n|total)*followers?(?:count)?",
        "subscribers|abonnes|seguidores",
    ),
    "fee": FEES[:2],
}
