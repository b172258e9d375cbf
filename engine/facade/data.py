"""Reading users' files, storing what they hold, and matching topics."""

from engine.audience.time_window import MOST_DAYS, Window, no_times
from engine.audience.weights import (
    WEIGHTINGS,
    Audience,
    Interest,
    audience_of,
    fees_of,
    match_posts,
)
from engine.demo_data import write_sample
from engine.network.accounts import Accounts, as_text, fold, name_keys
from engine.network.activity import Activity, ticks
from engine.network.graph import Network
from engine.network.spill import Scratch
from engine.network.storage import DamagedNetwork, open_network, replacing, verify_network
from engine.network.stored_activity import save_activity, with_activity
from engine.network.timeline import Timeline, kind_counts, timeline_of
from engine.readers import (
    DATE_ORDERS,
    DIRECTIONS,
    NO_COLUMN,
    REACTIONS,
    AccountList,
    AccountsFile,
    Keyword,
    NetworkOptions,
    NetworkPreview,
    NetworkReading,
    Posts,
    PostsOptions,
    PostSource,
    PostsPreview,
    PostsSummary,
    Weights,
    keywords_as_text,
    kind_of,
    only_kinds,
    parse_account_list,
    parse_keywords,
    preview_network,
    preview_posts,
    read_account_list,
    read_fees,
    read_keywords,
    read_network,
    read_own_posts,
    read_posts,
    read_weights,
    settled_keywords,
    summarise_posts,
    topics_of,
)
from engine.readers.accounts.lists import without_guard
from engine.readers.accounts.statuses import StatusRow, StatusSheet, parse_statuses, read_statuses
from engine.readers.kinds import kinds_in_words
from engine.readers.networks.edge_list import EdgeList
from engine.readers.networks.files import NetworkFile
from engine.readers.networks.preview import MOST_WORKBOOK_PREVIEW_BYTES, Influencer
from engine.readers.options import EDITION, FIRST_EDITION, SEPARATOR_NAMES
from engine.readers.period import Period, span_in_words
from engine.readers.posts.files import COLUMN_CHOICES
from engine.readers.posts.network import holds_posts
from engine.readers.posts.opening import open_posts as open_posts_file
from engine.readers.posts.reading import file_label
from engine.readers.posts.stored_posts import open_posts, save_posts
from engine.readers.posts.times import read_times
from engine.readers.report import SKIP_ADVICE, SKIPPED_ROWS, Report
from engine.readers.tables.layout import title
from engine.readers.tables.source import needs_whole_file
from engine.readers.tables.splitting import Rows

__all__ = [
    "COLUMN_CHOICES",
    "DATE_ORDERS",
    "DIRECTIONS",
    "EDITION",
    "FIRST_EDITION",
    "MOST_DAYS",
    "MOST_WORKBOOK_PREVIEW_BYTES",
    "NO_COLUMN",
    "REACTIONS",
    "SEPARATOR_NAMES",
    "SKIPPED_ROWS",
    "SKIP_ADVICE",
    "WEIGHTINGS",
    "AccountList",
    "Accounts",
    "AccountsFile",
    "Activity",
    "Audience",
    "DamagedNetwork",
    "EdgeList",
    "Influencer",
    "Interest",
    "Keyword",
    "Network",
    "NetworkFile",
    "NetworkOptions",
    "NetworkPreview",
    "NetworkReading",
    "Period",
    "PostSource",
    "Posts",
    "PostsOptions",
    "PostsPreview",
    "PostsSummary",
    "Report",
    "Rows",
    "Scratch",
    "StatusRow",
    "StatusSheet",
    "Timeline",
    "Weights",
    "Window",
    "as_text",
    "audience_of",
    "fees_of",
    "file_label",
    "fold",
    "holds_posts",
    "keywords_as_text",
    "kind_counts",
    "kind_of",
    "kinds_in_words",
    "match_posts",
    "name_keys",
    "needs_whole_file",
    "no_times",
    "only_kinds",
    "open_network",
    "open_posts",
    "open_posts_file",
    "parse_account_list",
    "parse_keywords",
    "parse_statuses",
    "preview_network",
    "preview_posts",
    "read_account_list",
    "read_fees",
    "read_keywords",
    "read_network",
    "read_own_posts",
    "read_posts",
    "read_statuses",
    "read_times",
    "read_weights",
    "replacing",
    "save_activity",
    "save_posts",
    "settled_keywords",
    "span_in_words",
    "summarise_posts",
    "ticks",
    "timeline_of",
    "title",
    "topics_of",
    "verify_network",
    "with_activity",
    "without_guard",
    "write_sample",
]
