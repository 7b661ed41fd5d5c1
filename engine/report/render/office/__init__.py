"""What Excel and Word files share: number formats, and native charts that carry their own values."""
