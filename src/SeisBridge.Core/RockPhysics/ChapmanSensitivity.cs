using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.RockPhysics;

/// <summary>A parameter that is uniform between two values.</summary>
public sealed record ParameterRange(Parameter Parameter, double Low, double High);

public sealed record SobolOptions
{
    /// <summary>Base points, rounded up to a power of two. Each costs two model runs, and one more a parameter.</summary>
    public int Samples { get; init; } = 16384;

    public double Confidence { get; init; } = 0.95;

    public long Seed { get; init; }

    public ViscosityMixing ViscosityMixing { get; init; } = new ChapmanOptions().ViscosityMixing;
}

/// <summary>Indices whose rows run through vertical Vp, Vs and 1/Q for each frequency in turn.</summary>
public sealed record SobolResult(SobolEstimate FirstOrder, SobolEstimate Total, long Runs, double UnphysicalShare, SobolOptions Settings);

/// <summary>Which of Chapman's parameters control velocity and attenuation.</summary>
public static class ChapmanSensitivity
{
    private const int MostSamples = 1 << 24;
    private const int MostFrequencies = 200;
    private const double ToleratedUnphysicalShare = 0.01;
    private static readonly int[] Outputs = [ChapmanOutputs.Vp, ChapmanOutputs.Vs, ChapmanOutputs.InverseQ];

    public static SobolResult Sobol(ChapmanInputs fixedInputs, ParameterRange[] ranges, SobolOptions options, Work work)
    {
        InputException.RequireWithin(options.Samples, 64, MostSamples, "samples");
        InputException.RequireWithin(options.Confidence, 0.5, 0.9999, "confidence");
        double[] frequency = fixedInputs[Parameter.Frequency].ToArray();
        InputException.RequireWithin(frequency.Length, 1, MostFrequencies, "The number of frequencies");
        CheckRanges(fixedInputs, ranges);
        options = options with { Samples = (int)BitOperations.RoundUpToPowerOf2((uint)options.Samples) };
        int length = SobolIndices.BlockLength(options.Samples);
        long evaluated = 0, unphysical = 0;

        SobolIndices.Model MakeModel()
        {
            ChapmanInputs inputs = fixedInputs.Copy();
            ChapmanOutputs results = ChapmanOutputs.WithoutStiffness(length);
            double[][] scaled = Array.ConvertAll(ranges, _ => new double[length]);
            return (uniform, outputs) =>
            {
                for (int f = 0; f < frequency.Length; f++)
                {
                    inputs[Parameter.Frequency] = frequency.AsMemory(f, 1);
                    Scale(uniform, ranges, scaled, inputs);
                    ChapmanBatch.Evaluate(inputs, options.ViscosityMixing, results, 0, length);
                    for (int i = 0; i < Outputs.Length; i++)
                    {
                        results.Vertical.Row(Outputs[i]).CopyTo(outputs.Row((f * Outputs.Length) + i));
                    }

                    Interlocked.Add(ref evaluated, length);
                    Interlocked.Add(ref unphysical, results.Physical.Span.Count(false));
                }
            };
        }

        (SobolEstimate firstOrder, SobolEstimate total) = SobolIndices.Estimate(
            MakeModel, ranges.Length, Outputs.Length * frequency.Length, options.Samples, options.Confidence, options.Seed, work);
        double share = (double)unphysical / evaluated;
        if (share > ToleratedUnphysicalShare)
        {
            work.Warn($"{100 * share:F1}% of the rocks in these ranges have no positive definite stiffness. Narrow porosity or the crack densities.");
        }

        return new SobolResult(firstOrder, total, (long)options.Samples * (ranges.Length + 2) * frequency.Length, share, options);
    }

    private static void Scale(double[][] uniform, ParameterRange[] ranges, double[][] scaled, ChapmanInputs inputs)
    {
        for (int i = 0; i < ranges.Length; i++)
        {
            TensorPrimitives.Multiply(uniform[i], ranges[i].High - ranges[i].Low, scaled[i].AsSpan());
            TensorPrimitives.Add(scaled[i], ranges[i].Low, scaled[i].AsSpan());
            inputs[ranges[i].Parameter] = scaled[i];
        }
    }

    private static void CheckRanges(ChapmanInputs fixedInputs, ParameterRange[] ranges)
    {
        InputException.Require(ranges.Length > 0, "ranges must name at least one parameter.");
        InputException.Require(ranges.DistinctBy(range => range.Parameter).Count() == ranges.Length, "ranges names a parameter twice.");
        ChapmanInputs corners = fixedInputs.Copy();
        double[] frequency = fixedInputs[Parameter.Frequency].ToArray();
        corners[Parameter.Frequency] = new[] { frequency.Min(), frequency.Max() };

        // A slip of units is worth naming even in a value that a range replaces.
        corners.Check(0, 2);
        foreach (ParameterRange range in ranges)
        {
            InputException.Require(
                range.Low < range.High, $"The range of {ChapmanInputs.NameOf(range.Parameter)} must rise, not run from {range.Low:G6} to {range.High:G6}.");
            corners[range.Parameter] = new[] { range.Low, range.High };
        }

        corners.Check(0, 2);
    }
}
