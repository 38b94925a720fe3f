"""The parts of a point count. Each proves its result: random points only ever rule a polynomial out."""
