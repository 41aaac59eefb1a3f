namespace SeisBridge.Dispersion;

/// <summary>One mode of one wave type at a set of frequencies, which are solved from the highest down.</summary>
internal sealed class Branch
{
    public Branch(Wave wave, int mode, ReadOnlySpan<double> frequency)
    {
        InputException.Require(mode >= 0, "mode must be 0 (the fundamental) or more.");
        InputException.RequirePositive(frequency, "frequency");
        (Wave, Mode) = (wave, mode);
        Omega = new double[frequency.Length];
        LogOmega = new double[frequency.Length];
        Descending = new int[frequency.Length];
        double[] keys = new double[frequency.Length];
        for (int i = 0; i < frequency.Length; i++)
        {
            Omega[i] = 2 * Math.PI * frequency[i];
            LogOmega[i] = Math.Log(Omega[i]);
            (keys[i], Descending[i]) = (-frequency[i], i);
        }

        Array.Sort(keys, Descending);
        HighestFrequency = keys.Length > 0 ? -keys[0] : 0;
    }

    public Wave Wave { get; }

    public int Mode { get; }

    public int Count => Omega.Length;

    public double[] Omega { get; }

    public double[] LogOmega { get; }

    /// <summary>Indices from the highest frequency to the lowest.</summary>
    public int[] Descending { get; }

    public double HighestFrequency { get; }
}
