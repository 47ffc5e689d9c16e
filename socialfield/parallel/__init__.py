"""Work in other processes: the pool of local workers, and Dask beside it."""
