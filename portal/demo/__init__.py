"""The demo market: invented companies, their users, metering points and some history."""
