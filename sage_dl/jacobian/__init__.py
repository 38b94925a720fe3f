"""Points of the Jacobian: the group law, the Weil pairing, torsion and Sage's point classes."""
