"""What the methods know of salmon: ages, broods, stocks, goals and the kinds of table."""
