"""The search for kernels over finite fields."""
