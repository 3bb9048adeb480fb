"""What the methods that threshold a spectrum share."""
