"""From curves in space to lines that can be lofted, and from a hull back to sections."""
