"""Linear and mixed-integer programs as arrays, and the solvers that take them."""
