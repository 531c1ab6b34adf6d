"""Lets nbval also try each notebook's figures, checkers and solutions."""

pytest_plugins = ["under_nbval"]
