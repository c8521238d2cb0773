"""The entry forms. What is typed goes through the same columns and rules as a workbook."""
