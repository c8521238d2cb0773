"""The services that change users, their credentials and the trusted authorities."""
