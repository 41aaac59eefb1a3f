namespace SeisBridge.Modelling;

/// <summary>
/// The coefficients of a convolutional perfectly matched layer (Komatitsch and Martin 2007) along one axis:
/// ψ ← Keep·ψ + Gain·∂, and ∂ + ψ replaces ∂.
/// </summary>
/// <remarks>
/// Soil on rock guides waves whose energy runs against their phase, and a matched layer amplifies those by tens of decibels
/// a second. A large frequency shift weakens that, and Drag, plain friction in the outer quarter of the side layers, ends it.
/// Friction reflects, so the matched part is made strong enough to absorb a wave before it gets there. The shift lets long
/// waves through to it, so it is only as large as the contrast in speed demands.
/// </remarks>
internal sealed class Absorber : IDisposable
{
    public const int FaceKeep = 0, FaceDrag = 2, CentreKeep = 3, CentreDrag = 5;

    private const double NominalReflection = 1e-12;
    private const double LeastShift = 1.5, MostShift = 6;
    private const double DragShare = 0.7, DragPower = 12;

    /// <summary>The layers lie before the cell <paramref name="first"/> and from the cell <paramref name="end"/> on.</summary>
    public Absorber(int cells, int first, int end, ElasticPlan plan, double cellsPerSecond, double contrast)
    {
        Values = new Planes(6, 1, (cells + Planes.Line - 1) / Planes.Line * Planes.Line);
        int width = plan.Settings.AbsorbingCells;
        double strongest = -1.5 * cellsPerSecond * Math.Log(NominalReflection) / width;
        double peakFrequencies = Math.Min(LeastShift * contrast, MostShift);
        for (int cell = 0; cell < cells; cell++)
        {
            foreach ((int keepPlane, double place) in new[] { (FaceKeep, cell), (CentreKeep, cell + 0.5) })
            {
                double depth = Math.Clamp(Math.Max(first - place, place - end) / width, 0, 1);
                double damping = strongest * depth * depth;
                double shift = 2 * Math.PI * peakFrequencies * plan.Settings.Frequency!.Value * (1 - depth);
                double keep = Math.Exp(-(damping + shift) * plan.TimeStep);
                Values[keepPlane, 0, cell] = (float)keep;
                Values[keepPlane + 1, 0, cell] = (float)(damping * (keep - 1) / (damping + shift));
                Values[keepPlane + 2, 0, cell] = (float)Math.Exp(-DragShare * strongest * Math.Pow(depth, DragPower) * plan.TimeStep);
            }
        }
    }

    /// <summary>Keep, Gain and Drag for the cells' faces, then for their centres.</summary>
    public Planes Values { get; }

    public void Dispose() => Values.Dispose();
}
