"""The effect of the event: how far one series ended up from the path that its earlier link with the others predicts."""
