"""The gateway's services, which store and process what partners send, and answer it."""
