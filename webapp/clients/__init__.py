"""The clients that a team runs campaigns for, each with a colour and a logo."""
