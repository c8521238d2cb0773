"""SOAP 1.2 with WS-Addressing 2004/08 and WS-Security 1.0. It knows nothing of what the services do."""
