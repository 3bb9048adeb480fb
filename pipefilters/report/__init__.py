"""Pages and figures. They take plain arrays, headers and dicts, and know no filter."""
