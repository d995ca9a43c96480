"""From workbooks and text files to tables."""
