"""What every layer uses: refusals and notices, progress, safe saving, the user's folder and phrases."""
