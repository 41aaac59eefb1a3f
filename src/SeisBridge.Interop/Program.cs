// The runtime is hosted by Python; this entry point exists only because hostfxr wants an executable.
Console.Error.WriteLine("This assembly is loaded by the seisbridge Python package.");
return 1;
