"""The pages of the window. Each is imported and built when it is first shown."""
