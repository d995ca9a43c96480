"""Red, amber or green under Canada’s Wild Salmon Policy."""
