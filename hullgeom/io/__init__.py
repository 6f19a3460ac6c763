"""Loading and saving: hulls in every format, ship files, and the cache of slow imports."""
