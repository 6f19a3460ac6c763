"""The strength of the hull girder."""
