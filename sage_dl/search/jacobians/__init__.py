"""The search from a Jacobian over Q or a number field: sieves, lifts and proofs of completeness."""
