"""What the readers of PDF and SVG share: the linework and the labels of a sheet of paper."""
