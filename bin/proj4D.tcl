#!/usr/bin/env python3
from pipefilters.cli.main import main

main("proj4D.tcl")
