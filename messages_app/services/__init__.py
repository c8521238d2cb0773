"""The services that write messages. Every new message enters through ``intake.accept``."""
