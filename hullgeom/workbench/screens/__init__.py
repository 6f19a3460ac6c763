"""The screens of the workbench. Each fills the two panels beside the view."""
