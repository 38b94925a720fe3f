"""A surface seen at one prime: reductions, characters, p-adic lifting and reconstruction."""
