"""How the model moves after the intervention: the paper's local estimates, the recommended path, and responses."""
