"""Exact fields, their extensions, and the maps between them."""
