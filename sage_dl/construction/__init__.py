"""The mathematics of one isogeny, as functions of polynomials on the model y^2 = F."""
