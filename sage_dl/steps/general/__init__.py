"""Homomorphisms that no kernel of points gives: sums, Frobenius and matrices of elliptic maps, and their invariants."""
