"""
A homomorphism from its action on differentials; ``docs/proofs/homomorphisms.rst`` has the proofs.

It is given on each curve of its domain by a map that commutes with the involutions. ``series`` finds that map modulo
a prime, ``reconstruction`` joins many primes, and ``curve_map`` proves and evaluates the result.
"""
