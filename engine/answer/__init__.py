"""The answer: whether there is a relation, whether it changed, what changed, and by how much."""
