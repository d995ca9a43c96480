"""Building and checking the Windows setup program. See docs/development.md."""
