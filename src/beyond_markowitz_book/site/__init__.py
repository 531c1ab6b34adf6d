"""The static site: running the notebooks, the Sphinx extension and a server."""
