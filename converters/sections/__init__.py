"""The geometry files of GHS: shapes of sections, in feet, with x aft and y to starboard."""
