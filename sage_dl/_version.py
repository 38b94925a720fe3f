"""The release's number. ``setup.py`` reads it without starting Sage."""

__version__ = "0.3.0"
