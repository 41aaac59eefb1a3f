using SeisBridge.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>Asks the layers above rock to add up to a drilled depth.</summary>
/// <param name="first">Where their log thicknesses start among the unknowns.</param>
/// <param name="layers">How many they are.</param>
internal sealed class RockDepthTerm(Known depth, int first, int layers) : ITerm
{
    public double Misfit(double[] parameters) => Math.Pow(Residual(Depth(parameters)), 2);

    public void Linearise(double[] parameters, NormalEquations equations)
    {
        double total = Depth(parameters);
        var jacobian = new Array2D<double>(layers, 1);
        for (int i = 0; i < layers; i++)
        {
            jacobian[i, 0] = Math.Exp(parameters[first + i]) / total / depth.Deviation;
        }

        equations.AddSquares(jacobian, [Residual(total)], 1, first);
    }

    private double Depth(double[] parameters) => parameters.Skip(first).Take(layers).Sum(Math.Exp);

    private double Residual(double modelled) => (depth.Log - Math.Log(modelled)) / depth.Deviation;
}
