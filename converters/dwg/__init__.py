"""Reading DWG: its entities are decoded by ezdwg, and then read like those of a DXF file."""
