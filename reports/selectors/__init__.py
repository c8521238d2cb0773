"""The reports' queries, limited to what the actor may count. docs/reports.md gives their rules."""
