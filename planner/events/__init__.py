"""Windows of time: the one search that finds them, and the arithmetic that combines them."""
