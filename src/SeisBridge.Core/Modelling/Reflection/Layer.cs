using System.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.Modelling.Reflection;

public enum FractureOrientation
{
    Vertical,
    Horizontal,
}

/// <summary>A solid with vertical velocities, Thomsen's parameters about the vertical, and optionally constant Q.</summary>
public sealed record Solid(double Vp, double Vs, double Density)
{
    private const double LowestFrequency = 1e-3;

    public double? Qp { get; init; }

    public double? Qs { get; init; }

    /// <summary>Where a lossy solid has the stated velocities, in Hz.</summary>
    public double ReferenceFrequency { get; init; } = 45;

    public double Epsilon { get; init; }

    public double Delta { get; init; }

    public double Gamma { get; init; }

    internal void Check()
    {
        InputException.RequireWithin(Vp, 30, 3e4, "vp, in m/s,");
        InputException.Require(Vs != 0, "vs is 0. For water, give a small vs such as 1 m/s.");
        InputException.RequirePositive(Vs, "vs");
        InputException.Require(Elasticity.IsStable(Vp, Vs), $"vs ({Vs:G6}) must be below 0.866 × vp ({Vp:G6}). Are they swapped?");
        Plausible.SolidDensity(Density, "density");
        InputException.Require((Qp ?? 1) >= 1 && (Qs ?? 1) >= 1, "qp and qs must be 1 or more. Give Q, not 1/Q.");
        InputException.RequirePositive(ReferenceFrequency, "reference_frequency");
        Medium medium = (this with { Qp = null, Qs = null }).At(ReferenceFrequency);
        InputException.Require(medium.IsStable && medium.C13.Imaginary == 0, "epsilon, delta and gamma describe no stable solid.");
    }

    internal Medium At(double frequency)
    {
        Complex c33 = Modulus(Vp, Qp ?? Qs, frequency), c44 = Modulus(Vs, Qs ?? Qp, frequency), c11 = c33 * (1 + (2 * Epsilon));
        Complex c13 = Complex.Sqrt((c33 - c44) * (c33 - c44 + (2 * Delta * c33))) - c44;
        return new Medium(c11, c33, c11 - (2 * c44 * (1 + (2 * Gamma))), c13, c44, Density);
    }

    /// <summary>Kjartansson's (1979) causal modulus of constant Q.</summary>
    private Complex Modulus(double velocity, double? q, double frequency)
    {
        double angle = q is { } quality ? Math.Atan(1 / quality) : 0;
        double growth = Math.Pow(Math.Max(frequency, LowestFrequency) / ReferenceFrequency, 2 * angle / Math.PI);
        return Complex.FromPolarCoordinates(Density * Math.Pow(velocity * Math.Cos(angle / 2), 2) * growth, angle);
    }
}

/// <summary>A rock of Chapman's model, with its fluids.</summary>
public sealed record FracturedRock(Rock Rock, Fluid Water, Fluid Gas, double Saturation)
{
    public FractureOrientation Fractures { get; init; } = FractureOrientation.Vertical;

    /// <summary>Of the normal to vertical fractures, in degrees.</summary>
    public double Azimuth { get; init; }

    public ViscosityMixing ViscosityMixing { get; init; } = new ChapmanOptions().ViscosityMixing;

    internal Medium[] At(double[] frequency)
    {
        var inputs = ChapmanInputs.Of(Rock, Water, Gas, Saturation, frequency);
        var outputs = new ChapmanOutputs(frequency.Length);
        inputs.Check(0, frequency.Length);
        ChapmanBatch.Evaluate(inputs, ViscosityMixing, outputs, 0, frequency.Length);
        return outputs.Media();
    }

    internal void Check()
    {
        InputException.RequireWithin(Azimuth, -360, 360, "azimuth");
        InputException.Require(At([0])[0].IsStable, "its stiffness is not positive definite. Lower its porosity or crack densities.");
    }
}

/// <summary>A horizontal layer that is either a solid or a fractured rock. Thickness is in m.</summary>
public sealed record Layer(double Thickness)
{
    private const int MostLayers = 20_000;

    public Solid? Solid { get; init; }

    public FracturedRock? Fractured { get; init; }

    /// <summary>Makes the layer elastic, with the real stiffnesses that it has at this frequency.</summary>
    public double? ElasticAt { get; init; }

    internal bool HasHorizontalAxis => Fractured?.Fractures == FractureOrientation.Vertical;

    private bool IsConstant => ElasticAt is not null || Solid is { Qp: null, Qs: null };

    internal static void Check(Layer[] layers)
    {
        InputException.RequireWithin(layers.Length, 2, MostLayers, "The number of layers");
        for (int i = 0; i < layers.Length; i++)
        {
            try
            {
                Layer layer = layers[i];
                InputException.Require(layer.Solid is null != layer.Fractured is null, "it must be either a solid or a fractured rock.");
                InputException.RequireWithin(i < layers.Length - 1 ? layer.Thickness : 0, 0, 1e7, "thickness");
                InputException.RequireNotNegative(layer.ElasticAt ?? 0, "elastic_at");
                layer.Solid?.Check();
                layer.Fractured?.Check();
            }
            catch (InputException fault)
            {
                throw new InputException($"layers[{i}]: {fault.Message}");
            }
        }
    }

    /// <summary>One medium for each frequency, or a single one where frequency makes no difference.</summary>
    internal Medium[] Media(double[] frequency)
    {
        double[] needed = IsConstant ? [ElasticAt ?? 1] : frequency;
        Medium[] media = Fractured?.At(needed) ?? Array.ConvertAll(needed, Solid!.At);
        return IsConstant ? [media[0].Elastic()] : media;
    }

    internal Complex VerticalModulus(in Medium medium) => HasHorizontalAxis ? medium.C11 : medium.C33;

    internal (double Velocity, double Impedance) Vertical(double frequency)
    {
        Medium medium = Media([frequency])[0];
        double velocity = medium.PhaseVelocity(VerticalModulus(medium));
        return (velocity, velocity * medium.Density);
    }
}
