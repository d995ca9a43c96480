"""The Overview tab: where each stock stands, and what it rests on."""
