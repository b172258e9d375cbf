"""An invented sample of each known export.

In each, ana writes "hello" on 1 March 2024 and ben then writes "agreed" to her.
"""

import json

ISO, UNIX = "2024-03-01T09:00:00Z", 1709283600


def table(header, *rows):
    return "\n".join([header, *rows]).replace("$ISO", ISO).replace("$UNIX", str(UNIX))


def both(make, **reply):
    """As JSON: the two posts that `make` gives, the second with more fields."""
    return json.dumps([make("1001", "ana", "hello"), make("1002", "ben", "agreed") | reply])


def mentioning(make):
    return json.dumps([make("1001", "ana", "hello"), make("1002", "ben", "agreed @ana")])


def holding(post, key, make):
    """As JSON: ana's post, with ben's under a key."""
    return json.dumps([post | {key: [make("1002", "ben", "agreed")]}])


def _youtube(n, who, text):
    snippet = {"authorDisplayName": f"@{who}", "textOriginal": text, "publishedAt": ISO}
    return {"id": n, "snippet": snippet}


def _instaloader(n, who, text):
    return {"id": n, "created_at": UNIX, "text": text, "owner": {"id": f"7{n}", "username": who}}


def _graph(n, who, text):
    return {"id": n, "created_time": ISO, "from": {"name": who, "id": f"7{n}"}, "message": text}


def _reddit(n, who, text, replies=""):
    data = {"id": n, "author": who, "body": text, "created_utc": UNIX, "replies": replies}
    return {"kind": "Listing", "data": {"children": [{"kind": "t1", "data": data}]}}


# fmt: off
SAMPLES = {
    "Brandwatch mentions": table(
        "Query Id,Date,Title,Page Type,Author,Full Text,Thread Author",
        "1,$ISO,Shoes,forum,ana,hello,ana", "1,$ISO,Shoes,forum,ben,agreed,ana"),
    "Meltwater mentions": table(
        "Date,Headline,Opening Text,Hit Sentence,Influencer",
        "$ISO,,,hello,@ana", "$ISO,,,agreed @ana,@ben"),
    "Talkwalker mentions": table(
        "url,published,content,parent_url,extra_author_attributes.name",
        "https://x.com/ana/status/1,$ISO,hello,,ana",
        "https://x.com/ben/status/2,$ISO,agreed,https://x.com/ana/status/1,ben"),
    "Sprinklr messages": table(
        "UniversalMessageId,SenderScreenName,Message,CreatedTime,ParentUniversalMessageId",
        "TW_1,ana,hello,$ISO,", "TW_2,ben,agreed,$ISO,TW_1"),
    "CrowdTangle posts": table(
        "Page Name,User Name,Post Created,Total Interactions,Message,Description",
        "ana,,$ISO,1,hello,A link", "Ben Roy,ben,$ISO,1,agreed @ana,A link"),
    "CrowdTangle API posts": mentioning(lambda n, who, text: {
        "platformId": n, "postUrl": "", "date": ISO, "caption": "example.com", "message": text,
        "account": {"name": who.title() + " Lee", "handle": who}}),
    "Meta Content Library posts": table(
        "creation_time,id,post_owner.name,post_owner.username,text",
        "$ISO,1,Ana Lee,ana,hello", "$ISO,2,Ben Roy,ben,agreed @ana"),
    "Meta Business Suite posts": table(
        "Post ID,Account ID,Account username,Description,Publish time,Date",
        "1,71,ana,hello,$ISO,Lifetime", "2,72,ben,agreed @ana,$ISO,Lifetime"),
    "a Netlytic dataset": table(
        "id,guid,pubdate,author,title,description",
        "1,a,$ISO,ana,,hello", "2,b,$ISO,ben,,agreed @ana"),
    "ExportComments comments": table(
        ",,Name (click to view profile),Profile ID,Date,Comment",
        "1,,ana,ID: 71,$ISO,hello", ",1-1,ben,ID: 72,$ISO,agreed"),
    "a 4CAT dataset": table(
        "id,thread_id,author,body,unix_timestamp", "a1,a1,ana,hello,$UNIX",
        "b2,a1,ben,agreed,$UNIX"),
    "YouTube Data Tools comments": table(
        "id,publishedAt,authorName,text,isReplyTo,isReplyToName",
        "a,$ISO,@ana,hello,,", "a.b,$ISO,@ben,agreed,a,@ana"),
    "YouTube Data Tools videos": table(
        "channelId,channelTitle,videoId,publishedAt,videoTitle,videoDescription",
        "UC1,ana,v1,$ISO,hello,", "UC2,ben,v2,$ISO,,agreed @ana"),
    "YouTube API comments": json.dumps({"items": [{
        "id": "1001", "snippet": {"topLevelComment": _youtube("1001", "ana", "hello")},
        "replies": {"comments": [_youtube("1002", "ben", "agreed")]}}]}),
    "YouTube API videos": mentioning(lambda n, who, text: {"id": {"videoId": n}, "snippet": {
        "channelTitle": who, "title": text, "description": "", "publishedAt": ISO}}),
    "youtube-comment-downloader comments": both(lambda n, who, text: {
        "cid": "Ugz1AbCdEfGh4AaABAg", "text": text, "time": "2 days ago", "author": f"@{who}",
        "votes": "0", "time_parsed": UNIX}, cid="Ugz1AbCdEfGh4AaABAg.A2"),
    "yt-dlp videos and comments": holding(
        {"id": "v", "title": "hello", "description": "", "uploader": "Ana Lee", "timestamp": UNIX,
         "uploader_id": "@ana", "webpage_url": "", "extractor": "youtube"}, "comments",
        lambda n, who, text: {"id": n, "parent": "root", "text": text, "author": f"@{who}"}),
    "Apify's YouTube comments": table(
        "cid,replyToCid,comment,author,videoId,title,date",
        "a,,hello,@ana,v,A video,$ISO", "b,a,agreed,@ben,v,A video,$ISO"),
    "Apify's TikTok videos": both(lambda n, who, text: {
        "id": n, "text": text, "createTime": UNIX, "authorMeta": {"name": who, "nickName": "A B"}},
        text="agreed @Ana Lee", detailedMentions=[{"name": "ana", "nickName": "Ana Lee"}]),
    "Apify's TikTok comments": table(
        "videoWebUrl,cid,createTime,text,uniqueId",
        "https://www.tiktok.com/@ana/video/9,1,$UNIX,hello,ana",
        "https://www.tiktok.com/@ana/video/9,2,$UNIX,agreed,ben"),
    "TikTok videos": both(lambda n, who, text: {
        "id": n, "desc": text, "createTime": UNIX, "author": {"uniqueId": who}},
        textExtra=[{"hashtagName": "run", "userUniqueId": ""}, {"userUniqueId": "ana"}]),
    "TikTok comments": both(lambda n, who, text: {
        "cid": n, "aweme_id": "9", "text": text, "create_time": UNIX, "reply_id": "0",
        "reply_to_reply_id": "0", "user": {"unique_id": who}}, reply_id="1001"),
    "TikTok Research API videos": table(
        "id,username,video_description,create_time", "1,ana,hello,$UNIX",
        "2,ben,agreed @ana,$UNIX"),
    "Apify's Instagram posts": table(
        "id,caption,ownerUsername,timestamp,latestComments/0/ownerUsername,latestComments/0/text",
        "1,hello,ana,$ISO,ben,agreed"),
    "Apify's Instagram comments": holding(
        {"id": "1", "text": "hello", "ownerUsername": "ana", "timestamp": ISO}, "replies",
        lambda n, who, text: {"id": n, "text": text, "ownerUsername": who}),
    "Threads posts": both(lambda n, who, text: {
        "pk": n, "user": {"username": who}, "caption": {"text": text}, "taken_at": UNIX,
        "text_post_app_info": {"direct_reply_count": 0}},
        text_post_app_info={"reply_to_author": {"username": "ana"}}),
    "Instagram posts": mentioning(lambda n, who, text: {"data": {
        "pk": n, "code": "C", "user": {"username": who}, "caption": {"text": text},
        "taken_at": UNIX}}),
    "Instaloader comments": holding(_instaloader("1001", "ana", "hello"), "answers", _instaloader),
    "Instaloader posts": json.dumps({"node": {
        "id": "1", "shortcode": "C", "taken_at_timestamp": UNIX, "owner": {"username": "ana"},
        "edge_media_to_caption": {"edges": [{"node": {"text": "hello"}}]},
        "edge_media_to_comment": {"edges": [{"node": _instaloader("2", "ben", "agreed")}]}}}),
    "Apify's Facebook comments": table(
        "facebookUrl,id,date,text,profileName,postTitle",
        "https://www.facebook.com/ana/posts/9,Y2==,$ISO,hello,ana,A post",
        "https://www.facebook.com/ana/posts/9,Y3==,$ISO,agreed,ben,A post"),
    "Facebook Graph API posts and comments": json.dumps({"data": [
        _graph("1", "ana", "hello") | {"comments": {"data": [_graph("2", "ben", "agreed")]}}]}),
    "Apify's Reddit posts and comments": table(
        "id,parentId,username,title,body,communityName,createdAt,dataType",
        "t3_a,,ana,hello,,r/run,$ISO,post", "t1_b,t3_a,ben,,agreed,r/run,$ISO,comment"),
    "Reddit posts and comments": json.dumps(
        _reddit("a", "ana", "hello", _reddit("b", "ben", "agreed"))),
    "a Telegram Desktop export": both(lambda n, who, text: {
        "id": n, "type": "message", "date": ISO, "from": who, "from_id": f"user{n}",
        "text": [text[:2], {"type": "bold", "text": text[2:]}]}, reply_to_message_id=1001),
    "Telethon messages": both(lambda n, who, text: {
        "id": n, "peer_id": {"channel_id": 9}, "date": ISO, "message": text,
        "from_id": {"_": "PeerUser", "user_id": who}},
        reply_to={"_": "MessageReplyHeader", "reply_to_msg_id": 1001}),
    "DiscordChatExporter messages": both(lambda n, who, text: {
        "id": n, "timestamp": ISO, "content": text, "mentions": [],
        "author": {"id": f"7{n}", "name": who, "discriminator": "0000"}},
        content="agreed @Ana Lee", mentions=[{"id": "71001", "name": "ana"}]),
    "a DiscordChatExporter table": table(
        "AuthorID,Author,Date,Content,Attachments",
        "71,ana,$ISO,hello @everyone,", "72,ben,$ISO,agreed @ana,"),
    "Mastodon statuses": both(lambda n, who, text: {
        "id": n, "created_at": ISO, "content": f"<p>{text}</p>", "mentions": [],
        "account": {"id": f"7{n}", "acct": who}}, in_reply_to_account_id="71001"),
    "Bluesky posts": both(lambda n, who, text: {
        "uri": f"at://did:plc:{who}/app.bsky.feed.post/{n}",
        "author": {"did": f"did:plc:{who}", "handle": who},
        "record": {"text": text, "createdAt": ISO}},
        embed={"record": {"uri": "at://did:plc:ana/app.bsky.feed.post/1001"}}),
    "an X archive": "".join(
        f'window.YTD.account.part0 = [{{"account": {{"username": "{who}", "accountId": "{n}"}}}}]'
        f'window.YTD.tweets.part0 = [{{"tweet": {{"full_text": "{text}", "created_at": "{ISO}"}}}}]'
        for n, who, text in [(71, "ana", "hello"), (72, "ben", "agreed @ana")]),
    "posts from X": table(
        "tweet_id,screen_name,text,created_at,in_reply_to_status_id",
        "1,ana,hello,$ISO,", "2,ben,agreed,$ISO,1"),
}
# fmt: on
