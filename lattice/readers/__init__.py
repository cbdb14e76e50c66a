"""One reader for each kind of file that holds a matrix or a lattice. `lattice.inputs` picks one."""
