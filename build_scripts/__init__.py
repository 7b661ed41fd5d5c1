"""Setting up a checkout and making the distributables. Nothing here ships."""
