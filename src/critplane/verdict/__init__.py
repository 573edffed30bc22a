"""Whether a part passes, and how far that can be believed. Each kind of doubt is one module of `checks`."""
