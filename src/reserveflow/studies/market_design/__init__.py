"""Market design under uncertain wind: stochastic, co-optimised and sequential clearing.

Equation numbers are those of Delikaraoglou, Pinson, Eriksson and Weckesser (2015),
arXiv:1503.00195.
"""
