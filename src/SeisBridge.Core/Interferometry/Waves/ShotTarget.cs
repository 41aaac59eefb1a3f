using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Interferometry.Waves;

/// <summary>What one shot's modelled motion must explain, and how far each value is trusted.</summary>
internal sealed class ShotTarget
{
    /// <summary>Either side, in the running means of power along the line.</summary>
    private const int Neighbours = 4;

    /// <summary>Of the local amplitude: what the solver and the coarse nodes miss, however clean the records.</summary>
    private const double LeastError = 0.01;

    /// <summary>Of the local power. Where the model has a notch, its ratio to the records means nothing.</summary>
    private const double Notch = 0.2;

    private readonly Complex[] observed;
    private readonly double[] even;
    private readonly int receivers;
    private Complex[] offset;

    public ShotTarget(Array2D<Complex> spectra)
    {
        receivers = spectra.Columns;
        observed = Balanced(spectra);
        even = Even(observed);
        offset = new Complex[observed.Length];
        Transfer = [.. observed.Select(_ => Complex.One)];
    }

    /// <summary>The derivative of each predicted value by the motion.</summary>
    public Complex[] Transfer { get; private set; }

    /// <summary>
    /// From now on the prediction is the baseline's own record plus the change of the motion. No change then predicts
    /// that record exactly, whatever the model lacks; and the change takes on the geophone's coupling.
    /// </summary>
    /// <param name="motion">Of the baseline's model.</param>
    public void ReferTo(Array2D<Complex> baseline, Complex[] motion)
    {
        Complex[] before = Balanced(baseline);
        IReadOnlyList<Complex> scale = new ShotMatch(before, motion, Even(before), receivers).Scale;
        double[] usual = Smoothed([.. motion.Select(ShotMatch.Power)]);
        Transfer =
        [
            .. motion.Select((value, i) => ((before[i] * Complex.Conjugate(value)) + (Notch * usual[i] * scale[i]))
                / (ShotMatch.Power(value) + (Notch * usual[i]) + double.Epsilon)),
        ];
        offset = [.. before.Select((value, i) => value - (Transfer[i] * motion[i]))];
    }

    public ShotMatch Match(Complex[] motion, double[] weights) =>
        new(observed, [.. motion.Select((value, i) => offset[i] + (Transfer[i] * value))], weights, receivers);

    /// <summary>Each value's squared residual over the local power; NaN where there is no trace.</summary>
    public double[] Misses(Complex[] motion) =>
    [
        .. Match(motion, even).Residuals.Zip(even, (value, by) => by > 0 ? ShotMatch.Power(by * value) : double.NaN),
    ];

    /// <summary>
    /// The error of a value is the misfit around it. So noisy traces, a weak blow and waves that are still a cycle
    /// off all count for little.
    /// </summary>
    /// <param name="share">Of each value, from 0 to 1.</param>
    /// <param name="least">A miss that is added to all.</param>
    public double[] Weights(double[] misses, Func<int, double> share, double least)
    {
        double[] local = Smoothed(misses);
        return
        [
            .. even.Select((weight, i) => weight > 0
                ? share(i) * weight / Math.Sqrt(((local[i] + (misses[i] / 4) + least) / 2) + (LeastError * LeastError))
                : 0),
        ];
    }

    /// <summary>With like power at every frequency and in every trace.</summary>
    private static Complex[] Balanced(Array2D<Complex> spectra)
    {
        Complex[] values = spectra.Values.ToArray();
        void Level(Func<int, int> key)
        {
            foreach (IGrouping<int, int> group in Enumerable.Range(0, values.Length).GroupBy(key))
            {
                double size = Math.Exp(group.Where(i => values[i] != 0).Select(i => Math.Log(values[i].Magnitude))
                    .DefaultIfEmpty().Average());
                group.ToList().ForEach(i => values[i] /= size);
            }
        }

        Level(i => i / spectra.Columns);
        Level(i => i % spectra.Columns);
        return values;
    }

    private double[] Even(Complex[] values)
    {
        double[] power = Smoothed([.. values.Select(value => value == 0 ? double.NaN : ShotMatch.Power(value))]);
        return [.. values.Select((value, i) => value == 0 ? 0 : 1 / Math.Sqrt(power[i]))];
    }

    private double[] Smoothed(double[] values)
    {
        double[] means = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            (int at, double sum, int count) = (i % receivers, 0, 0);
            for (int k = i - Math.Min(at, Neighbours); k <= i + Math.Min(receivers - 1 - at, Neighbours); k++)
            {
                (sum, count) = double.IsNaN(values[k]) ? (sum, count) : (sum + values[k], count + 1);
            }

            means[i] = sum / count;
        }

        return means;
    }
}
