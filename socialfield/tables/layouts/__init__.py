"""Where the labels and the numbers of a sheet are: as a matrix, long, or a row a person."""
