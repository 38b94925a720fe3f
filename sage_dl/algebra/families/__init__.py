"""Fields of rational functions in parameters, worked through their values."""
