"""The frame around the pages: the application, the window, its menus and its help."""
