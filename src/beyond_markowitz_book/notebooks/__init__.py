"""The chapters as notebooks to run: in JupyterLab, in any editor or in a browser."""
