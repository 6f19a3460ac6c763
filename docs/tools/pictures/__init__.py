"""The pictures of the manual. Each is a function that runs in a scratch folder and returns an image."""
