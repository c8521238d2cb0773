"""Every write to messages. `intake.accept` is the one door through which they enter."""
