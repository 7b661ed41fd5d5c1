"""Each test of a change, with its statistic and its null model, and the catalogue that names them all."""
