"""The single-equation estimates and tests that applied papers print, on each regime by itself."""
