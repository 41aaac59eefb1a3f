using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>An H/V peak as a term of an inversion. One instance serves one thread.</summary>
internal sealed class ResonanceTerm(Resonance peak, IParameterisation shape) : ITerm
{
    /// <summary>
    /// A clear peak needs about this amplification; less costs a deviation for each such step of its ln.
    /// </summary>
    private const double LeastAmplification = 2, AmplificationDeviation = 0.2;

    /// <summary>
    /// Beyond this many deviations a miss costs only its logarithm, so a false peak cannot bend the rest.
    /// </summary>
    private const double Knee = 2.5;

    private readonly LayeredModel model = new(shape.Layers);
    private double summit;

    /// <summary>Added to the observed ln frequency, in deviations.</summary>
    public double Error { get; set; }

    public double Misfit(double[] parameters)
    {
        shape.Build(parameters, model);
        summit = ShearColumn.LogResonance(model, peak.Frequency);
        return Residuals().Sum(residual => Cauchy.Cost(residual, Knee));
    }

    public void Linearise(double[] parameters, NormalEquations equations)
    {
        double[] residuals = Residuals(), moved = [.. parameters], vs = [.. model.Vs], thickness = [.. model.Thickness];
        var jacobian = new Array2D<double>(shape.Count, residuals.Length);
        for (int j = 0; j < shape.Count; j++)
        {
            moved[j] += Linearisation.Step;
            shape.Build(moved, model);
            moved[j] = parameters[j];
            bool isFelt = !model.Vs.SequenceEqual(vs) || !model.Thickness.SequenceEqual(thickness);
            foreach ((int i, double changed) in (isFelt ? Residuals() : []).Index())
            {
                jacobian[j, i] = (residuals[i] - changed) / Linearisation.Step;
            }
        }

        equations.AddSquares(jacobian, residuals, residual => Cauchy.Weight(residual, Knee));
    }

    private double[] Residuals()
    {
        (double frequency, double height) = ShearColumn.Summit(model, summit);
        return
        [
            ((Math.Log(peak.Frequency) - frequency) / peak.Deviation) + Error,
            Math.Max(0, Math.Log(LeastAmplification) - height) / AmplificationDeviation,
        ];
    }
}
