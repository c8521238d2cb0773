"""The fault drill: a portal of its own, broken again and again while messages flow. See docs/recovery.md."""
