"""What the title of a column, or the path of a JSON field, says where no declaration does.

One vocabulary serves both, since tables of posts are mostly flattened JSON: `user.screen_name`,
`user/screenName` and "User Screen Name" are the same title.
"""

import re
from functools import lru_cache

from engine.readers.options import FIRST_EDITION
from engine.readers.tables.layout import title

# Levels that only wrap what is inside them.
_WRAPPERS = re.compile("post|tweet|data|record|legacy|_?source|results?|core|node|value|commit")
_USER = "(?:user|author|account|owner)(?:results|meta)?"
_HANDLE = "(?:screenname|username|handle|login|acct|uniqueid)"
# Unlike "user name", these are seldom the title of a display name.
_SURE_HANDLE = "(?:screenname|handle|acct)"
_ID = "(?:d?id|idstr|restid)"
_ADDRESS = "(?:ur[il]|link|permalink)"
_POST = "(?:status|tweet|post)"
_COUNTED = "(?:publicmetrics|statistics|stats|twitter|x)?"
_FULL_TEXT = f"(?:{_POST}|extendedtweet)?(?:fulltext|rawcontent)"
_LONG_TEXT = "notetweet(?:notetweetresults)?text|extendedtweetfulltext"

# Each list runs from the surest title to the least sure.
FULL_TEXTS = (_LONG_TEXT, _FULL_TEXT)
TEXTS = (
    *FULL_TEXTS,
    f"(?:{_POST}|message|comment|record)?(?:text|content|body)",
    "tweets?|posts?|message|caption|comment|selftext|(?:snippet)?text(?:original|display)"
    "|texte|texto|testo|tekst|inhalt|nachricht|contenu|contenido|mensaje",
    "hitsentence|(?:original|raw|clean|cleaned)(?:tweet|text)|tweetraw",
    "snippet|openingtext|status",
    "description|title|headline",
)
AUTHORS = (
    *(f"(?:twitter|x|tweet|post|from|{_USER}){{0,3}}{word}" for word in (_SURE_HANDLE, _HANDLE)),
    f"{_POST}?(?:author|user|account)|fromuser|poster|influencer|vertex1|(?:post|tweet)edby"
    "|creator|sender|from|auteur|autor|autore|utilisateur|usuario|benutzer(?:name)?|nutzer"
    "|verfasser|(?:nomd|nombrede)(?:utilisateur|usuario)|originalauthor|tweeter|twitter",
    f"(?:{_USER}|from|full|profile|page|(?:snippet)?{_USER}display|(?:from)?display)?name",
)
AUTHOR_IDS = (f"(?:twitter|x|from)?{_USER}{_ID}", "twitterid|fromid", "did")

_REFERENCES = {
    "repost": "(?:retweet(?:ed)?|repost(?:ed)?|reblog|rt)(?:of|from)?",
    "quote": "(?:quoted?|embed)",
    "reply": "(?:(?:in)?repl(?:y|ied)to|inresponseto|replyparent|to)",
    # Exports that have one set of columns for whatever a post reacts to.
    "parent": "(?:parent|retweetorquote|referenced?)",
}
_REPOSTER = f"(?:(?:repost|retweet)(?:ed)?by|reasonby|retweeter|reposter)(?:{_USER})?"

_TITLES: dict[str, tuple[str, ...]] = {
    "text": TEXTS,
    "author": AUTHORS,
    "author_id": (f"(?:from)?{_USER}idstr", *AUTHOR_IDS),
    "id": (
        f"(?:{_POST}|imported|message|comment)idstr|idstr",
        f"(?:{_POST}|imported|message|comment|rest)id",
        "uri|rkey",
        "id",
    ),
    "url": (f"(?:{_POST}|twitter)?(?:url|link|permalink)|twitterpagefortweet", "webvideourl"),
    "likes": (f"{_COUNTED}(?:(?:like|favou?rite|digg)s?count|likes)",),
    "reposts": (f"{_COUNTED}(?:(?:re(?:tweet|post|blog)|share)s?count|retweets|reposts|shares)",),
    "replies": (f"{_COUNTED}(?:(?:reply|replies|comments?)count|replies|numcomments)",),
    "time": (
        f"{_POST}?(?:createdat|created(?:time|date|on)?|datetime|timestamp)(?:utc|ms|iso)?",
        f"{_POST}?date(?:utc|gmt|created|posted)?|parsedcreatedat|createtime(?:iso)?",
        "(?:publish(?:ed)?|posted|creation|publication)(?:at|on|date|time)?|datum|fecha|data",
        f"{_POST}?time|indexedat|relationshipdateutc|zeit",
    ),
    "clock": ("time|uhrzeit|heure|hora",),
    "reposter": (f"{_REPOSTER}{_HANDLE}?",),
    "reposter_id": (f"{_REPOSTER}{_ID}",),
    "repost_time": ("reposttimestamputc|reasonindexedat", "repostcreatedat|(?:repost|retweet)edat"),
    "is_repost": ("is(?:retweet|repost|rt)",),
    "kind": (
        f"relationship|(?:{_POST}|content|threadentry|engagement|reference|referencedtweets?)?type",
    ),
    "is_wanted": ("matchquery",),
    "counterpart": ("vertex2",),
    "mentions": (f"(?:extendedtweet)?(?:entities)?(?:user)?mention(?:s|ed|edusers)?{_HANDLE}?s?",),
}
for _kind, _word in _REFERENCES.items():
    _prefix = f"(?:referencedtweets|twitter|x)?{_word}{_POST}?(?:result)?"
    _TITLES[f"{_kind}_author"] = (
        *(f"{_prefix}(?:{_USER})?{word}" for word in (_SURE_HANDLE, _HANDLE)),
        f"{_prefix}{_USER}",
    )
    _TITLES[f"{_kind}_author_id"] = (f"{_prefix}{_USER}idstr", f"{_prefix}{_USER}{_ID}")
    _TITLES[f"{_kind}_id"] = (f"{_prefix}idstr", f"{_prefix}(?:{_ID}|{_ADDRESS})")
    if _kind == "repost":
        _TITLES["repost_text"] = tuple(f"{_prefix}(?:{text})" for text in TEXTS[:3])
# These may hold a handle, an id or an address, so their values decide.
_TITLES["repost_of"] = ("(?:twitter|x)?(?:retweet|repost)(?:of|edfrom)",)
_TITLES["reply_of"] = ("(?:twitter|x)?(?:in)?repl(?:y|ied)to|to",)

_COMMENT = "(?:comment|toplevelcomment)(?:snippet|from)?"
_ITEM = "(?:post|video|submission|media|aweme|thread|link|story|article|note|photo|parentpost)"
_ANSWERED = "(?:(?:is|in)?repl(?:y|ies|ied|ying)to){1,2}(?:comment|message|msg)?"
_PARENT = "(?:comment)?parent(?:comment|message|msg)?"
_NAMED = f"(?:{_HANDLE}|(?:display|nick|full)?name)"
_WHEN = "(?:date|(?:created|published|posted)(?:at|date)?|(?:created|posted|date)?time(?:stamp)?)"
_WHEN += "(?:utc)?"

# The first edition lacks these. Each has its rank among the titles above.
_LATER_TITLES: dict[str, dict[int, str]] = {
    "text": {
        4: "reply",
        3: f"(?:video|post)?caption(?:text)?|postmessage|(?:body|review)text|commentaire"
        f"|reply(?:text|body|content)|{_COMMENT}(?:text(?:original|display)|message)"
        "|comentario|komm?entar|评论内容|内容|댓글|текст|комментарии",
        5: "desc|videodesc(?:ription)?|comments",
    },
    "title": {0: "(?:post|submission|video)?title"},
    "author": {
        1: f"(?:{_COMMENT}(?:er|or)?|sender|creator|channel|profile)(?:{_USER})?{_HANDLE}",
        2: f"{_COMMENT}(?:er|or|{_USER}|by|edby)|redditor|uploader|reviewer"
        "|penulis|作者|用户名|작성자|автор",
        3: f"(?:{_COMMENT}(?:er|or|{_USER})?|sender|creator|channel)(?:display)?name|channeltitle"
        f"|(?:{_USER})?nickname|(?:用户)?昵称|userposted|usernameraw",
        4: "channel|page|reply(?:user|author)(?:name)?",
    },
    "author_id": {
        1: f"(?:snippet)?authorchannelid(?:value)?|{_USER}(?:pk|uid)|senderid|profileid"
        f"|{_COMMENT}(?:er|or|{_USER})(?:channel)?id"
    },
    "id": {4: "cid|pk|msgid", 5: "(?:video|submission|media|aweme|note)id"},
    "time": {
        2: f"takenat(?:timestamp|date)?|(?:{_COMMENT}|snippet|reply|video)?{_WHEN}|timeparsed"
        "|uploaddate|publishedtime"
        "|datepublished|tanggal|(?:发布|评论)时间|дата"
    },
    "url": {2: "(?:comment|video)(?:url|link)"},
    "alias": {0: "(?:post)?shortcode"},
    "profile": {0: f"(?:{_USER}|from)?(?:profile|(?<=author)channel)(?:url|link)|{_USER}url"},
    "mention_ids": {0: "mention(?:s|ed)(?:user)?d?ids"},
    "mentions": {0: "mentionednames"},
    "reply_id": {2: f"{_ANSWERED}(?:c?id|pk)"},
    "reply_author": {3: f"{_ANSWERED}(?:{_USER}|(?:{_USER})?{_NAMED})"},
    "parent_id": {2: f"{_PARENT}(?:c?id|pk)"},
    "parent_author": {3: f"{_PARENT}(?:{_USER}|(?:{_USER})?{_NAMED})"},
    "reply_of": {0: f"{_ANSWERED}|{_PARENT}|respondsto"},
    # Of the post or the video that a comment is under.
    "thread_id": {
        0: f"(?:snippet)?{_ITEM}(?:id|pk)",
        1: f"{_ITEM}(?:web)?(?:url|link)|(?:post)?shortcode",
    },
    "thread_author": {
        0: f"{_ITEM}(?:{_USER}|creator|channel)?{_HANDLE}",
        1: f"{_ITEM}(?:{_USER}|creator|channel)(?:display)?(?:name|title)?|op|originalposter",
        2: "channel(?:title|name)|pagename",
    },
}
ROLES = tuple({**_TITLES, **_LATER_TITLES, "thread_author_id": (), "thread_url": ()})

_FIRST = [
    (role, rank, re.compile(pattern))
    for role, patterns in _TITLES.items()
    for rank, pattern in reversed(list(enumerate(patterns)))
]
_LATER = [
    (role, rank, re.compile(pattern))
    for role, patterns in _LATER_TITLES.items()
    for rank, pattern in sorted(patterns.items(), reverse=True)
]


@lru_cache(maxsize=1 << 14)
def plain_title(name: str) -> str:
    *levels, last = re.split("[./]", name[:200])
    if levels and last.lower() == "name":
        last = "displayname"  # Or else `user.name` would read as `username`.
    return title("".join(level for level in levels if not _WRAPPERS.fullmatch(level)) + last)


@lru_cache(maxsize=1 << 14)
def roles_of(name: str, edition: int = FIRST_EDITION) -> dict[str, int]:
    """The roles that a column may have, each with a rank: 0 for the surest title."""
    patterns, plain = _FIRST if edition == FIRST_EDITION else _LATER + _FIRST, plain_title(name)
    return {role: rank for role, rank, pattern in patterns if pattern.fullmatch(plain)}


def ranked(names: list[str], role: str, edition: int = FIRST_EDITION) -> list[int]:
    """The columns that may have a role, the surest first."""
    found = [column for column, name in enumerate(names) if role in roles_of(name, edition)]
    return sorted(found, key=lambda column: roles_of(names[column], edition)[role])
