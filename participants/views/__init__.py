"""The pages about users, their credentials and the audit log."""
