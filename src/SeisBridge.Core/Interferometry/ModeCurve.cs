namespace SeisBridge.Interferometry;

/// <summary>Phase velocity in m/s at rising frequencies in Hz.</summary>
public sealed record ModeCurve(double[] Frequency, double[] Velocity);
