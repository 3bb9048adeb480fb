"""Our own commands, one module for each command or family."""
