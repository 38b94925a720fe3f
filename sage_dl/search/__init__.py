"""Finding kernels: over finite fields, over Q, along graphs and in sweeps."""
