namespace SeisBridge.Inversion;

/// <summary>Sums the squares of constraints on parameters, and if given normal equations, adds them there too.</summary>
internal sealed class Constraints(double[] parameters, NormalEquations? equations = null)
{
    public double[] Parameters => parameters;

    public double Total { get; private set; }

    /// <summary>A factor on the constraints that are added from now on.</summary>
    public double Share { get; set; } = 1;

    /// <summary>Expects a parameter to be the target.</summary>
    public void Near(int index, double target, double deviation)
    {
        double miss = parameters[index] - target, weight = Share / (deviation * deviation);
        Total += weight * miss * miss;
        if (equations is not null)
        {
            equations.Matrix[index, index] += weight;
            equations.Descent[index] -= weight * miss;
        }
    }

    /// <summary>
    /// Expects the second parameter to exceed the first by the target. With a finite <paramref name="knee"/>, a miss
    /// beyond that many deviations costs only its logarithm, so one jump is cheaper than many steps.
    /// </summary>
    public void Step(int first, int second, double target, double deviation, double knee = double.PositiveInfinity)
    {
        double miss = parameters[second] - parameters[first] - target, square = miss * miss / (deviation * deviation);
        Total += Share * (double.IsFinite(knee) ? knee * knee * Math.Log(1 + (square / (knee * knee))) : square);
        if (equations is not null)
        {
            double weight = Share / (deviation * deviation * (1 + (square / (knee * knee))));
            equations.Matrix.AddDifference(first, second, weight);
            equations.Descent[first] += weight * miss;
            equations.Descent[second] -= weight * miss;
        }
    }
}
