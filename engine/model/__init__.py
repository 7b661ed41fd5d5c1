"""The error-correction model: regressors, local moments, the reduced-rank fit and the recursion."""
