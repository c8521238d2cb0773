"""The fault drill: runs a portal of its own and breaks it again and again while messages flow.

See docs/recovery.md.
"""
