"""What every computation needs: arguments, randomness, interrupts, stored formats and the policy for factoring."""
