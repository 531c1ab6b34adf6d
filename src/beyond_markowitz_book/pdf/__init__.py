"""The built pages, bound into one document and printed."""
