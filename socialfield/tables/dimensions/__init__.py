"""What each dimension of a table stands for: regions, periods, groups or measures."""
