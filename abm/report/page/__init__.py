"""`report.html`: one file that opens offline and prints well."""
