"""The table of vehicles, and the columns in which stops ask things of them."""
