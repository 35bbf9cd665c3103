"""Speed signs, number plates and digit codes."""
