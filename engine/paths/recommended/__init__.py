"""The recommended path: penalised splines for β, the level and α, as flexible as the data ask for."""
