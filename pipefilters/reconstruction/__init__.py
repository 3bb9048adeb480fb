"""The one path of every reconstruction: its job, where that runs, its validation and its summary."""
