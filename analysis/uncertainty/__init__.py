"""Methods that look back through a whole chain of analyses, or forward from its curve."""
