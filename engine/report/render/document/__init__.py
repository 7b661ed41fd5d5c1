"""The report as a document: one outline, set in Word here and as PDF by the window."""
