"""Every picture in the manual, taken from the real window, and the workbooks that the tutorials practice on."""
