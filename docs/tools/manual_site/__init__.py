"""The Sphinx extensions that make a site of pages that are written in plain Markdown."""
