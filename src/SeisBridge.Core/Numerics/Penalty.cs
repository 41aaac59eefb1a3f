using System.Numerics.Tensors;

namespace SeisBridge.Numerics;

/// <summary>Two unknowns that should be alike, with Low &lt; High.</summary>
internal readonly record struct Link(int Low, int High, double Weight);

/// <summary>The quadratic form Σ weight (x_low − x_high)² + Σ damping x². Links are sorted by Low.</summary>
internal sealed record Penalty(Link[] Links, double[] Damping)
{
    public Penalty Scaled(double factor) => new(
        Array.ConvertAll(Links, link => link with { Weight = factor * link.Weight }), Array.ConvertAll(Damping, value => factor * value));

    /// <summary>The penalty of these unknowns followed by those of the other.</summary>
    public Penalty Join(Penalty other) => new(
        [.. Links, .. other.Links.Select(link => new Link(link.Low + Damping.Length, link.High + Damping.Length, link.Weight))],
        [.. Damping, .. other.Damping]);

    /// <summary>Writes P x, where the form is xᵀ P x.</summary>
    public void Apply(ReadOnlySpan<double> x, Span<double> product)
    {
        TensorPrimitives.Multiply(Damping, x, product);
        foreach (Link link in Links)
        {
            double pull = link.Weight * (x[link.Low] - x[link.High]);
            product[link.Low] += pull;
            product[link.High] -= pull;
        }
    }

    public double Of(ReadOnlySpan<double> x)
    {
        double[] product = new double[x.Length];
        Apply(x, product);
        return TensorPrimitives.Dot(x, product);
    }
}
