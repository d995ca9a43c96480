"""Where the tables lie on a sheet, and what heads each column."""
