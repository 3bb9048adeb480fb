"""NMRPipe's processing functions.

Each takes an array whose last axis is the one to process (complex where that axis is), the Axis, and
keywords named as NMRPipe's flags. It returns a new array and a new Axis. An array of no rows works too,
which gives the new Axis, and any complaint, before data is read.

functions.py lists them by name, and says how to add one.
"""
