"""What the gateway stores, processes and sends."""
