"""Reading vector PDF. pypdf opens the file, and pdfminer interprets its pages."""
