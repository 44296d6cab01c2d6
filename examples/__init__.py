"""Case files and derivations to start from, which `curvegen examples` copies."""
