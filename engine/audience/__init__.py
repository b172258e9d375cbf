"""Who a campaign is for: from posts and keywords to a weight per account."""
