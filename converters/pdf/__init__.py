"""Reading vector PDF. The linework and the labels of a sheet of paper are shared with SVG."""
