Route #1: 7 5 12 3 6 11 4
Route #2: 8 1 2 10 9
Cost 169.23
