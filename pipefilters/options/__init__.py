"""What a setting may be. One declaration gives its flag, its help and the Python API's check."""
