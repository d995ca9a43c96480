"""Tables and figures as Excel, Word, PNG and SVG."""
