"""From aerial and foot surveys to each season's escapement."""
