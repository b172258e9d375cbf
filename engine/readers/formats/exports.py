"""The exports that are known by name. The first that fits is taken, so the general come last."""

from collections.abc import Collection

from engine.readers.formats.declaration import Export, spellings
from engine.readers.formats.platforms import (
    BLUESKY,
    DISCORD,
    FACEBOOK,
    INSTAGRAM,
    MASTODON,
    REDDIT,
    TELEGRAM,
    THREADS,
    TIKTOK,
    YOUTUBE,
    X,
)

_TOP = "snippet.topLevelComment"

# fmt: off
EXPORTS = (
    # Listening and research tools
    Export(
        "Brandwatch mentions", marks="Query_Id|Query_Name Page_Type|Thread_Entry_Type",
        author="Author", author_id="X_Author_ID Twitter_Author_ID", title="",
        text="Full_Text Snippet Title", time="Date", url="Url", thread_author="Thread_Author",
        thread_id="",
    ),
    Export(
        "Meltwater mentions", marks="Hit_Sentence Opening_Text|Headline|Influencer", title="",
    ),
    Export(
        "Talkwalker mentions", marks="extra_author_attributes.name content_snippet|content",
        author="extra_author_attributes.short_name extra_author_attributes.name",
        author_id="extra_author_attributes.id", text="content content_snippet title", title="",
        time="published", url="url", profile="extra_author_attributes.url", parent_id="parent_url",
    ),
    Export(
        "Sprinklr messages", marks="UniversalMessageId SenderScreenName",
        author="SenderScreenName SenderListedName", author_id="SenderUserId", text="Message",
        time="CreatedTime", id="UniversalMessageId", parent_id="ParentUniversalMessageId",
        url="Permalink", kind="MessageType",
    ),
    Export(
        "CrowdTangle posts",
        marks="Post_Created|Created User_Name Total_Interactions|Overperforming_Score",
        author="User_Name Page_Name Group_Name Account Name", author_id="Facebook_Id",
        text="Message Description", title="", time="Post_Created Created", clock="", url="URL",
        kind="",
    ),
    Export(
        "CrowdTangle API posts", marks="platformId postUrl account.name",
        author="account.handle account.name", author_id="account.id", text="message description",
        title="", time="date", id="platformId", url="postUrl", kind="", thread_id="",
    ),
    Export(
        "Meta Content Library posts", marks="post_owner.id|post_owner.name creation_time",
        author="post_owner.username post_owner.name", author_id="post_owner.id", text="text",
        time="creation_time", id="id", repost_id="shared_post_id", kind="", thread_author="",
    ),
    Export(
        "Meta Business Suite posts",
        marks="Post_ID|Video_asset_ID Publish_time Account_username|Page_name",
        author="Account_username Page_name", author_id="Account_ID Page_ID", title="",
        text="Description Title", time="Publish_time", id="Post_ID Video_asset_ID",
        url="Permalink", kind="",
    ),
    Export(
        "a Netlytic dataset", marks="guid pubdate author description",
        author="author", text="description title", title="", time="pubdate", url="link guid",
    ),
    Export(
        "ExportComments comments", marks="Name_(click_to_view_profile)|(view_source) Comment",
        author="Username Unique_ID Name_(click_to_view_profile) Name", author_id="Profile_ID",
        text="Comment", time="Date", id="Column_2 Unnamed:_1 Column_1 Unnamed:_0",
        parent_in_id=r"^(\d+)-\d+$",
    ),
    Export(
        "a 4CAT dataset", marks="thread_id author body unix_timestamp",
        author="author", text="body", title="subject", time="unix_timestamp timestamp", id="id",
        thread_id="thread_id",
    ),
    # YouTube
    Export(
        "YouTube Data Tools comments", YOUTUBE, "authorName isReplyTo",
        author="authorName", author_id="authorChannelId", text="text", time="publishedAt", id="id",
        reply_id="isReplyTo", reply_author="isReplyToName", profile="authorChannelUrl",
    ),
    Export(
        "YouTube Data Tools videos", YOUTUBE, "channelTitle videoId videoTitle videoDescription",
        author="channelTitle", author_id="channelId", title="videoTitle", text="videoDescription",
        time="publishedAt", id="videoId", thread_id="", thread_author="",
    ),
    Export(
        "YouTube API comments", YOUTUBE,
        f"{_TOP}.snippet.authorDisplayName|snippet.authorDisplayName",
        author=f"{_TOP}.snippet.authorDisplayName snippet.authorDisplayName",
        author_id=f"{_TOP}.snippet.authorChannelId.value snippet.authorChannelId.value",
        text=f"{_TOP}.snippet.textOriginal snippet.textOriginal {_TOP}.snippet.textDisplay "
        "snippet.textDisplay",
        time=f"{_TOP}.snippet.publishedAt snippet.publishedAt", id="id",
        reply_id="snippet.parentId", thread_id="snippet.videoId",
        thread_author_id="snippet.channelId", likes=f"{_TOP}.snippet.likeCount snippet.likeCount",
        profile=f"{_TOP}.snippet.authorChannelUrl snippet.authorChannelUrl",
    ),
    Export(
        "YouTube API videos", YOUTUBE, "snippet.channelTitle snippet.title",
        author="snippet.channelTitle", author_id="snippet.channelId", title="snippet.title",
        text="snippet.description", time="snippet.publishedAt", id="id.videoId id", thread_id="",
    ),
    Export(
        "youtube-comment-downloader comments", YOUTUBE, "cid text author votes",
        author="author", author_id="channel", text="text", time="time_parsed", clock="", id="cid",
        likes="votes",
    ),
    Export(
        "yt-dlp videos and comments", YOUTUBE, "uploader webpage_url extractor",
        author="author uploader_id uploader", author_id="author_id channel_id", title="title",
        text="text description", time="timestamp upload_date", id="id", reply_id="parent",
        url="webpage_url", profile="author_url channel_url",
    ),
    Export(
        "Apify's YouTube comments", YOUTUBE, "cid comment author videoId|pageUrl",
        author="author", text="comment", title="", id="cid", reply_id="replyToCid",
        thread_id="videoId pageUrl",
    ),
    # TikTok
    Export(
        "Apify's TikTok videos", TIKTOK, "authorMeta.name text", listed_mentions=True,
        author="authorMeta.name", author_id="authorMeta.id", text="text", id="id",
        time="createTimeISO createTime", url="webVideoUrl", thread_id="",
        mentions="detailedMentions detailedMentions.name", mention_ids="detailedMentions.id",
    ),
    Export(
        "Apify's TikTok comments", TIKTOK, "cid uniqueId videoWebUrl",
        author="uniqueId", author_id="uid", text="text", time="createTimeISO createTime", id="cid",
        reply_id="repliesToId", thread_id="videoWebUrl", listed_mentions=True,
        mentions="detailedMentions detailedMentions.name", mention_ids="detailedMentions.id",
    ),
    Export(
        "TikTok videos", TIKTOK, "desc createTime author.uniqueId|author", listed_mentions=True,
        author="author.uniqueId author", author_id="author.id author.uid authorId", text="desc",
        title="", time="createTime", id="id aweme_id", mentions="textExtra", thread_id="",
    ),
    Export(
        "TikTok comments", TIKTOK, "cid aweme_id user.unique_id", listed_mentions=True,
        author="user.unique_id", author_id="user.uid", text="text", time="create_time", id="cid",
        reply_id="reply_to_reply_id reply_id", thread_id="aweme_id", mentions="text_extra",
    ),
    Export(
        "TikTok Research API videos", TIKTOK, "video_description username create_time",
        author="username", text="video_description", time="create_time", id="id video_id",
    ),
    # Instagram, Threads and Facebook
    Export(
        "Instaloader comments", INSTAGRAM, "owner.username text answers",
        author="owner.username", author_id="owner.id", text="text", time="created_at", id="id",
    ),
    Export(
        "Instaloader posts", INSTAGRAM, "shortcode edge_media_to_caption.edges",
        author="owner.username owner.id", author_id="owner.id", title="", id="id", thread_id="",
        text="edge_media_to_caption.edges text", time="taken_at_timestamp created_at",
    ),
    Export(
        "Apify's Instagram posts", INSTAGRAM, "ownerUsername timestamp shortCode|caption",
        author="ownerUsername owner.username", author_id="ownerId owner.id", text="caption text",
        time="timestamp", id="id", url="url", thread_id="",
    ),
    Export(
        "Apify's Instagram comments", INSTAGRAM, "ownerUsername timestamp text",
        author="ownerUsername", author_id="ownerId owner.id", text="text", time="timestamp",
        id="id", thread_id="postUrl postId", url="commentUrl",
    ),
    Export(
        "Threads posts", THREADS, "text_post_app_info.direct_reply_count user.username",
        author="user.username", author_id="user.pk", text="caption.text caption", time="taken_at",
        id="pk",
        reply_author="text_post_app_info.reply_to_author.username",
    ),
    Export(
        "Instagram posts", INSTAGRAM, "taken_at code user.username|owner.username",
        author="user.username owner.username", author_id="user.pk user.id owner.id", title="",
        text="caption.text caption_text caption text", time="taken_at created_at", id="pk id",
        alias="code",
    ),
    Export(
        "Apify's Facebook comments", FACEBOOK, "facebookUrl profileName text",
        author="profileName", author_id="profileId", text="text", title="", time="date", id="id",
        url="commentUrl", thread_id="facebookUrl", profile="profileUrl", thread_author="",
    ),
    Export(
        "Facebook Graph API posts and comments", FACEBOOK, "created_time from.name message",
        author="from.name", author_id="from.id", text="message", time="created_time", id="id",
        reply_id="parent.id", url="permalink_url", kind="",
    ),
    # Reddit
    Export(
        "Apify's Reddit posts and comments", REDDIT, "communityName username dataType",
        author="username", text="body", title="title", time="createdAt", id="id",
        reply_id="parentId", thread_id="postId",
    ),
    Export(
        "Reddit posts and comments", REDDIT, "subreddit|subreddit_id|created_utc|selftext",
        url="permalink full_link",
    ),
    # Chats
    Export(
        "a Telegram Desktop export", TELEGRAM, "from_id|actor_id date type text",
        author="from", author_id="from_id", text="text", title="", time="date_unixtime date",
        id="id", reply_id="reply_to_message_id", repost_author="forwarded_from", kind="",
    ),
    Export(
        "Telethon messages", TELEGRAM,
        "peer_id.channel_id|to_id.channel_id|peer_id.chat_id message",
        author="from_id.user_id from_id.channel_id from_id post_author peer_id.channel_id "
        "to_id.channel_id",
        author_id="", text="message", time="date", id="id", mentions="", reply_author="",
        reply_id="reply_to.reply_to_msg_id reply_to_msg_id", reply_of="",
    ),
    Export(
        "DiscordChatExporter messages", DISCORD, "author.discriminator content timestamp",
        author="author.username author.name", author_id="author.id", text="content",
        time="timestamp", id="id", reply_id="reference.messageId message_reference.message_id",
        mentions="mentions", listed_mentions=True,
    ),
    Export(
        "a DiscordChatExporter table", DISCORD, "Author Date Content Attachments",
        author="Author", author_id="AuthorID", text="Content", time="Date",
    ),
    # Mastodon, Bluesky and X
    Export(
        "Mastodon statuses", MASTODON, "account.acct content", listed_mentions=True,
        author="account.acct", author_id="account.id", text="content", title="spoiler_text",
        time="created_at", id="id", reply_id="in_reply_to_id", mentions="mentions",
        reply_author_id="in_reply_to_account_id", profile="account.url",
    ),
    Export(
        "Bluesky posts", BLUESKY, "author.did|user_did|commit.rkey text",
        author="author.handle user_handle", mentions="facets mentioned_user_handles", thread_id="",
    ),
    Export(
        "an X archive", X, "account.accountId|edit_info.initial.editTweetIds",
        author="account.username", author_id="account.accountId",
        no_author="This is one file of an X archive, and it does not name its author. Use the "
        "archive's whole zip file.",
    ),
    Export(
        "posts from X", X,
        "tweet_id|retweet_count|public_metrics.retweet_count|referenced_tweets|referenced_posts"
        "|edit_history_tweet_ids|edit_history_post_ids|referenced_tweets.retweeted.id|note_post",
        title="", thread_id="",
    ),
)
# fmt: on

GUESSED = Export("")
"""Any other file."""


def recognise(names: Collection[str]) -> Export:
    """The export that has these titles, or these paths of JSON fields."""
    titles = spellings(names)
    return next((export for export in EXPORTS if export.fits(titles)), GUESSED)
