"""One spreadsheet reader, one safe writer, templates, and import jobs."""
