"""The forms for filing a complaint and for working on one."""
