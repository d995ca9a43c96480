"""The one planner, which turns a stock's parts into its chain of analyses."""
