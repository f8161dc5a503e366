func area(side) { ret side * side }
