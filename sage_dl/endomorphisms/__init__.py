"""Homomorphisms as a lattice, with the proofs that none is missing."""
