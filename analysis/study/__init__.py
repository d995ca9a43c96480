"""The user’s document: tables, the steps that use them, and the file that holds both."""
