"""Approximate drift methods, one module a source, and the registry that holds them."""
