"""The reconstruction methods, one to a file. `registry` lists them."""
