namespace SeisBridge.Inversion;

/// <summary>
/// One part of what an inversion minimises, in units of χ²: a kind of data, or a penalty that stands for the prior.
/// A joint inversion is a list of these.
/// </summary>
internal interface ITerm
{
    double Misfit(double[] parameters);

    /// <summary>Adds its share of the equations, at the parameters that <see cref="Misfit"/> saw last.</summary>
    void Linearise(double[] parameters, NormalEquations equations);
}

/// <summary>A penalty that is stated as a set of <see cref="Constraints"/>.</summary>
internal sealed class ConstraintPenalty(Action<Constraints> constrain) : ITerm
{
    public double Misfit(double[] parameters)
    {
        var constraints = new Constraints(parameters);
        constrain(constraints);
        return constraints.Total;
    }

    public void Linearise(double[] parameters, NormalEquations equations) =>
        constrain(new Constraints(parameters, equations));
}
