"""Periods, integer relations and theta constants. All of it is numerical: it proposes, and proves nothing."""
