using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace SeisBridge.RockPhysics;

/// <summary>A mineral matrix with round pores, randomly oriented microcracks and one set of aligned fractures, in SI.</summary>
public sealed record Rock(
    double BulkModulus,
    double ShearModulus,
    double Density,
    double Porosity,
    double CrackDensity,
    double FractureDensity,
    double FractureSize,
    double AspectRatio,
    double GrainSize);

/// <summary>A pore fluid, in SI. The relaxation time is that of flow between neighbouring grain-scale cracks.</summary>
public sealed record Fluid(double BulkModulus, double Density, double Viscosity, double RelaxationTime);

/// <summary>The mean that gives the viscosity of water mixed with gas.</summary>
public enum ViscosityMixing
{
    Linear,
    Geometric,
    Harmonic,
}

/// <summary>Everything that Chapman's stiffnesses depend on.</summary>
public enum Parameter
{
    BulkModulus,
    ShearModulus,
    Density,
    Porosity,
    CrackDensity,
    FractureDensity,
    FractureSize,
    AspectRatio,
    GrainSize,
    WaterBulkModulus,
    WaterDensity,
    WaterViscosity,
    WaterRelaxationTime,
    GasBulkModulus,
    GasDensity,
    GasViscosity,
    GasRelaxationTime,
    Saturation,
    Frequency,
}

/// <summary>A batch of rocks. Each parameter has one value for them all, or one for each.</summary>
public sealed class ChapmanInputs(ReadOnlyMemory<double>[] columns)
{
    internal const int ParameterCount = (int)Parameter.Frequency + 1;
    private const double GreatestAspectRatio = 0.1;
    private const double GreatestFrequency = 1e15;
    private const double SlowestSound = 10;
    private const double FastestSound = 3e4;
    private static readonly string[] Names = Array.ConvertAll(Enum.GetValues<Parameter>(), NameOf);

    internal ReadOnlyMemory<double> this[Parameter parameter]
    {
        get => columns[(int)parameter];
        set => columns[(int)parameter] = value;
    }

    public static ChapmanInputs Of(Rock rock, Fluid water, Fluid gas, double saturation, double[] frequency)
    {
        double[] values =
        [
            rock.BulkModulus, rock.ShearModulus, rock.Density, rock.Porosity, rock.CrackDensity, rock.FractureDensity,
            rock.FractureSize, rock.AspectRatio, rock.GrainSize,
            water.BulkModulus, water.Density, water.Viscosity, water.RelaxationTime,
            gas.BulkModulus, gas.Density, gas.Viscosity, gas.RelaxationTime, saturation,
        ];
        return new ChapmanInputs([.. values.Select((_, i) => new ReadOnlyMemory<double>(values, i, 1)), frequency]);
    }

    internal ChapmanInputs Copy() => new([.. columns]);

    internal static string NameOf(Parameter parameter) =>
        System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName(parameter.ToString());

    internal void RequireCount(int count)
    {
        InputException.RequireLength(columns.Length, ParameterCount, "The list of parameters");
        foreach (Parameter parameter in Enum.GetValues<Parameter>().Where(parameter => this[parameter].Length != 1))
        {
            InputException.RequireLength(this[parameter].Length, count, NameOf(parameter));
        }
    }

    /// <summary>Checks the rocks from start on, by the extremes of each parameter.</summary>
    internal void Check(int start, int count)
    {
        Span<double> low = stackalloc double[ParameterCount];
        Span<double> high = stackalloc double[ParameterCount];
        for (int i = 0; i < ParameterCount; i++)
        {
            ReadOnlySpan<double> values = columns[i].Length == 1 ? columns[i].Span : columns[i].Span.Slice(start, count);
            (low[i], high[i]) = (TensorPrimitives.Min(values), TensorPrimitives.Max(values));
            CheckValue((Parameter)i, low[i]);
            CheckValue((Parameter)i, high[i]);
        }

        foreach (int modulus in (ReadOnlySpan<int>)[(int)Parameter.WaterBulkModulus, (int)Parameter.GasBulkModulus])
        {
            CheckSound((Parameter)modulus, Math.Sqrt(high[modulus] / low[modulus + 1]), Math.Sqrt(low[modulus] / high[modulus + 1]));
        }
    }

    /// <summary>Puts the next rocks in the lanes; beyond the last rock, lanes repeat it.</summary>
    internal void Load(int start, int count, bool sharedToo, ref ParameterLanes lanes)
    {
        for (int i = 0; i < ParameterCount; i++)
        {
            if (columns[i].Length > 1)
            {
                ReadOnlySpan<double> values = columns[i].Span.Slice(start, count);
                lanes[i] = count == Vector<double>.Count ? new Vector<double>(values) : Padded(values);
            }
            else if (sharedToo)
            {
                lanes[i] = new Vector<double>(columns[i].Span[0]);
            }
        }
    }

    private static Vector<double> Padded(ReadOnlySpan<double> values)
    {
        var lanes = new Vector<double>(values[^1]);
        for (int lane = 0; lane < values.Length; lane++)
        {
            lanes = lanes.WithElement(lane, values[lane]);
        }

        return lanes;
    }

    private static void CheckValue(Parameter parameter, double value)
    {
        string name = Names[(int)parameter];
        switch (parameter)
        {
            case Parameter.BulkModulus or Parameter.ShearModulus:
                Plausible.SolidModulus(value, name);
                break;
            case Parameter.WaterBulkModulus or Parameter.GasBulkModulus:
                Plausible.FluidModulus(value, name);
                break;
            case Parameter.Density:
                Plausible.SolidDensity(value, name);
                break;
            case Parameter.Porosity or Parameter.Saturation or Parameter.CrackDensity or Parameter.FractureDensity:
                Plausible.Fraction(value, name);
                break;
            case Parameter.AspectRatio:
                InputException.RequirePositive(value, name);
                InputException.RequireWithin(value, 1e-12, GreatestAspectRatio, name);
                break;
            case Parameter.Frequency:
                InputException.RequireWithin(value, 0, GreatestFrequency, name);
                break;
            case Parameter.WaterDensity or Parameter.GasDensity or Parameter.WaterRelaxationTime or Parameter.GasRelaxationTime:
                Plausible.NotNegative(value, name);
                break;
            default:
                InputException.RequirePositive(value, name);
                break;
        }
    }

    private static void CheckSound(Parameter modulus, double fastest, double slowest)
    {
        if (fastest is > 0 and < SlowestSound)
        {
            throw new InputException($"{NameOf(modulus)} gives a speed of sound of {fastest:G3} m/s. Give it in Pa, not in MPa or GPa.");
        }

        if (modulus == Parameter.WaterBulkModulus && slowest > FastestSound && double.IsFinite(slowest))
        {
            throw new InputException($"water_density gives a speed of sound of {slowest:G3} m/s. Give it in kg/m³, not in g/cm³.");
        }
    }
}

[InlineArray(ChapmanInputs.ParameterCount)]
internal struct ParameterLanes
{
    private Vector<double> first;
}
