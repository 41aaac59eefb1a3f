"""Where stations stand and how they are turned: from tables and ObsPy inventories."""
