"""The search from a product or a Weil restriction over Q."""
