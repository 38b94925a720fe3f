"""Fields, binary forms and linear algebra: nothing here knows about curves."""
