"""What is derived from steps: their formulas, covers, kernels and changes of field."""
