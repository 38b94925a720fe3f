"""Surfaces and their points as Sage's parents and elements, and the reading of the user's spellings of both."""
