using System.Numerics.Tensors;

namespace SeisBridge.Modelling;

/// <summary>
/// The fields of one shot. Several time steps are taken on each part of the grid while it is in the cache: every half step
/// trails the one before by the stencil's reach. The order of the updates changes, but none of their values.
/// </summary>
internal sealed class Wavefield : IDisposable
{
    private const int Reach = Planes.Reach;
    private const int MostStepsAtOnce = 8, TileColumns = 512;
    private const int FewestCellsPerThread = 60_000;

    private readonly GridMedium medium;
    private readonly Planes fields;
    private readonly RowUpdates updates;
    private readonly Tap[] source;
    private readonly float[] signal;
    private readonly (int First, int Last) sourceRows;
    private readonly bool sourceIsStress;
    private int step;

    /// <summary>At each step, every tap of the source adds its weight times that step's signal.</summary>
    public Wavefield(GridMedium medium, Absorber sides, Absorber floor, double timeStep, Tap[] source, float[] signal)
    {
        (this.medium, this.source, this.signal) = (medium, source, signal);
        fields = new Planes(RowUpdates.PlaneCount(medium), medium.Rows, medium.Columns);
        updates = new RowUpdates(medium, sides, floor, fields, timeStep);
        sourceRows = (source.Min(tap => tap.Row), source.Max(tap => tap.Row));
        sourceIsStress = source[0].Plane >= RowUpdates.StressXX;
    }

    public void Advance(int steps, Work work)
    {
        int bands = (int)Math.Clamp((long)medium.Rows * medium.Columns / FewestCellsPerThread, 1, Math.Min(work.Threads, Math.Max(1, medium.Rows / 16)));
        int most = bands == 1 ? MostStepsAtOnce : Math.Min(MostStepsAtOnce, medium.Rows / bands / (4 * Reach));
        for (int rounds = (steps + most - 1) / most; rounds > 0; rounds--)
        {
            int taken = steps / rounds;
            AdvanceBands(2 * taken, bands, work);
            (step, steps) = (step + taken, steps - taken);
        }
    }

    public float Read(Tap[] taps)
    {
        float sum = 0;
        foreach (Tap tap in taps)
        {
            sum += tap.Weight * fields[tap.Plane, tap.Row, tap.Column];
        }

        return sum;
    }

    /// <summary>A velocity at the centre of one of the model's cells.</summary>
    public float AtCentre(int plane, int modelRow, int modelColumn)
    {
        (int row, int column) = (modelRow + medium.TopMargin, modelColumn + medium.Margin);
        return (fields[plane, row, column] + (plane == RowUpdates.VelocityX ? fields[plane, row, column + 1] : fields[plane, row + 1, column])) / 2;
    }

    /// <summary>The sum of the squared velocities.</summary>
    public unsafe double Motion()
    {
        double sum = 0;
        for (int row = 0; row < medium.Rows; row++)
        {
            sum += TensorPrimitives.SumOfSquares(new ReadOnlySpan<float>(fields.At(RowUpdates.VelocityX, row, 0), medium.Columns));
            sum += TensorPrimitives.SumOfSquares(new ReadOnlySpan<float>(fields.At(RowUpdates.VelocityZ, row, 0), medium.Columns));
        }

        return sum;
    }

    public void Dispose() => fields.Dispose();

    // Each thread takes a band of rows that narrows at every half step; then the wedges between the bands are filled.
    private void AdvanceBands(int halfSteps, int bands, Work work)
    {
        int Edge(int band) => (int)((long)medium.Rows * band / bands);
        work.For(bands, band => Sweep(halfSteps, Edge(band), band == 0 ? 0 : Reach, Edge(band + 1), band == bands - 1 ? 0 : -Reach));
        if (bands > 1)
        {
            work.For(bands - 1, band => Sweep(halfSteps, Edge(band + 1), -Reach, Edge(band + 1), Reach));
        }
    }

    private void Sweep(int halfSteps, int top, int topDrift, int bottom, int bottomDrift)
    {
        int span = medium.Columns + ((halfSteps - 1) * Planes.Line), tiles = Math.Max(1, (medium.Columns + (TileColumns / 2)) / TileColumns);
        int width = ((span / Planes.Line) + tiles - 1) / tiles * Planes.Line;
        for (int left = 0; left < span; left += width)
        {
            for (int front = top; front < bottom + ((halfSteps - 1) * (Reach + bottomDrift)); front++)
            {
                for (int half = 0; half < halfSteps; half++)
                {
                    int row = front - (half * Reach), start = left - (half * Planes.Line);
                    if (row >= top + (half * topDrift) && row < bottom + (half * bottomDrift))
                    {
                        UpdateRow(half, row, start, start + width);
                    }
                }
            }
        }
    }

    private void UpdateRow(int half, int row, int start, int end)
    {
        bool stress = half % 2 == 0;
        foreach (Stretch stretch in medium.Stretches[row])
        {
            if (stretch.Start < end && stretch.End > start)
            {
                updates.Update(stress, row, Math.Max(start, stretch.Start), Math.Min(end, stretch.End), stretch.Zone);
            }
        }

        if (row >= sourceRows.First && row <= sourceRows.Last && stress == sourceIsStress && step + (half / 2) < signal.Length)
        {
            foreach (Tap tap in source)
            {
                if (tap.Row == row && tap.Column >= start && tap.Column < end)
                {
                    fields[tap.Plane, row, tap.Column] += tap.Weight * signal[step + (half / 2)];
                }
            }
        }
    }
}
