"""What is read from the data before it is reconstructed: noise, decay, line width, phases and region."""
