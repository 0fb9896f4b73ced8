# Defaults that differ from a release because they gave a wrong result, each with its reason.
{}
