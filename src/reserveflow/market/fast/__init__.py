"""The back end `arrays`: the model as a matrix that is built once and refilled for each window."""
