"""The controls of a live widget, all built from core ipywidgets."""
